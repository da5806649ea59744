// Package distribute shares one run among workers that have nothing in common but storage. It leaves to its caller
// which worker does which task, and when to try again.
//
// Every worker runs the job's [Program] from its start, as a coroutine that pauses at each [Step]. There the worker
// does whichever of the step's tasks it is given, and goes on once all workers together have done them all. So what a
// program has loaded stays loaded, and the program is the same code that runs on one machine.
//
// # Invariants
//
// A program must keep these:
//
//  1. Its steps depend on the job and the input alone, never on the machine. A worker that finds other steps or other
//     input files than were planned refuses its task.
//  2. No two of its steps have the same name, since the name finds their files. A second use is refused.
//  3. A task changes nothing that the rest of the program reads, but files and its step's Outputs. Any other change
//     would exist only on the workers that happened to do that task.
//  4. A task gives the same files and outputs whenever and wherever it is done.
//
// In return, the package keeps these:
//
//  5. After a step, every worker has the outputs of each task once, in the order of the tasks, however often and in
//     whatever order the tasks were done. That is the order in which one machine makes them.
//  6. An attempt, failed or not, leaves none of its outputs in its worker's memory.
//  7. Every call may be repeated, even while an earlier attempt is still at work. A file appears whole or not at all.
//  8. Nothing that is written after the run was committed or given up reaches a result. Such an attempt gets [ErrOver].
package distribute
