-- Cancels a job if it is unfinished, and with 'delete' removes all of it.
local job, delete = load(ARGV[2]), ARGV[3] == 'delete'
if not job then return 0 end
if is_open(job) then finish(job, 'cancelled') end
if delete then
  local index = index_key(job.owner, job.kind, job.status)
  redis.call('ZREM', index, job.id)
  redis.call('ZREM', expiring, job.id .. ' ' .. index)
  redis.call('UNLINK', job_key(job.id), data_key(job.id), job.idempotency_key or job_key(job.id))
end
return 1
