-- Takes a waiting part under a lease. A message for a part that is not waiting is a duplicate.
local id, part, lease_ms = ARGV[2], ARGV[3], ARGV[4]
local job, member = load(id), id .. ':' .. part
if not is_open(job) then return nil end
local published = redis.call('ZSCORE', waiting_key(job.queue), member)
if not published then return nil end

redis.call('ZREM', waiting_key(job.queue), member)
redis.call('ZADD', leases, now + lease_ms, member)
redis.call('ZADD', prefix .. 'reached', 'GT', published, job.queue)
if job.status == 'queued' then
  set_status(job, 'running')
  save(job, {started_at = now})
end
local attempt = redis.call('HINCRBY', data_key(id), 'attempts:' .. part, 1)
if attempt > 1 then redis.call('HINCRBY', counters, 'retries', 1) end
return {job.kind, job.stage, job.request_id, part - job.first_part, attempt}
