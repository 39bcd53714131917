"""From a history of demand to the mean and deviation that a policy is solved for, and how it would have done."""
