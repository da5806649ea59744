package flow

// NeedsWithin is Needs with a given effort.
var NeedsWithin = (*Solution).needs
