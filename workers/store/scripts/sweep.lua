-- Notes that a worker is alive, forgets expired jobs, and returns the parts that need a new message.
local worker, broker_prefix, grace_ms = ARGV[2], ARGV[3], ARGV[4]
local again = {}

redis.call('ZREMRANGEBYSCORE', prefix .. 'workers', '-inf', now)
redis.call('ZADD', prefix .. 'workers', now + ARGV[5], worker)

for _, entry in ipairs(redis.call('ZRANGEBYSCORE', expiring, '-inf', now, 'LIMIT', 0, 5000)) do
  local id, index = string.match(entry, '(%S+) (.+)')
  redis.call('ZREM', index, id)
  redis.call('ZREM', expiring, entry)
end

local function requeue(from, until_ms)
  for _, member in ipairs(redis.call('ZRANGEBYSCORE', from, '-inf', until_ms, 'LIMIT', 0, 2000)) do
    local id, part = string.match(member, '(.+):(%d+)')
    local job = load(id)
    redis.call('ZREM', from, member)
    if job then
      add_waiting(job, part)
      table.insert(again, {job.queue, id, tonumber(part)})
    end
  end
end

-- Queues are first in, first out. So a waiting part has lost its message if its queue is empty,
-- or if a part that was published well after it has been claimed.
for _, queue in ipairs({'singles', 'batches'}) do
  local reached = redis.call('ZSCORE', prefix .. 'reached', queue) or 0
  if redis.call('LLEN', broker_prefix .. queue) == 0 then reached = now end
  requeue(waiting_key(queue), reached - grace_ms)
end
requeue(leases, now)
return again
