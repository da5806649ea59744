package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/edgetol/edgetol/io/fault"
)

// bashCompletion asks edgetol for commands and flags, and leaves all else to the shell's completion of files.
// It passes on only the command and the word being typed, so that completing can never run a job.
const bashCompletion = `_edgetol() {
  local word=${COMP_WORDS[COMP_CWORD]} choices=
  if [ "$COMP_CWORD" -eq 1 ]; then
    choices=$(edgetol --generate-bash-completion 2>/dev/null)
  elif [[ $word == -* ]]; then
    choices=$(edgetol "${COMP_WORDS[1]}" - --generate-bash-completion 2>/dev/null)
  fi
  COMPREPLY=($(compgen -W "$(printf '%s\n' "$choices" | cut -d: -f1)" -- "$word"))
}
complete -o default -F _edgetol edgetol
`

func completionCommand() *cli.Command {
	return &cli.Command{
		Name: "completion", Usage: "print a script that completes commands and flags", Args: true, ArgsUsage: "bash|zsh|fish",
		Description: `Examples:
  source <(edgetol completion bash)
  source <(edgetol completion zsh)
  edgetol completion fish | source`,
		Action: func(c *cli.Context) (err error) {
			script := bashCompletion
			switch c.Args().First() {
			case "bash":
			case "zsh":
				script = "autoload -U +X bashcompinit && bashcompinit\n" + script
			case "fish":
				if script, err = c.App.ToFishCompletion(); err != nil {
					return err
				}
			default:
				return fault.Input("name a shell: edgetol completion bash, zsh or fish")
			}
			_, err = fmt.Fprint(c.App.Writer, script)
			return err
		},
	}
}
