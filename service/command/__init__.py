"""The `orderpoint` command. Start with `cli`, which declares the subcommands and their options.

To run the service (`serve`, `api`, `worker` and `repair`):

- `roles` and `supervisor`: start the processes, and restart any that dies.
- `embedded` and `journal`: the Redis-compatible server that `serve` runs, and the repair of its files.

The client commands (`submit` and `plan`):

- `submit`: runs a job and writes its tables, as the options in `outputs` say.
- `remote` and `client`: run the job on a service, over HTTP. `local` runs it in this process instead.
- `summary`, `refusals` and `shell`: the text that is printed for a result, for an error, and for an option to type.
"""
