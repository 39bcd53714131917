-- Notes that a worker is alive, forgets expired jobs, and returns the messages that are missing.
local worker, broker_prefix, grace_ms, alive_ms = ARGV[2], ARGV[3], ARGV[4], ARGV[5]
local MOST_AT_ONCE = 2000
local messages = {}

redis.call('ZREMRANGEBYSCORE', workers, '-inf', now)
redis.call('ZADD', workers, now + alive_ms, worker)

for _, entry in ipairs(redis.call('ZRANGEBYSCORE', expiring, '-inf', now, 'LIMIT', 0, MOST_AT_ONCE)) do
  local id, index = string.match(entry, '(%S+) (.+)')
  redis.call('ZREM', index, id)
  redis.call('ZREM', expiring, entry)
end

local function wait_again(from, member)
  local id, part = split(member)
  local job = load(id)
  redis.call('ZREM', from, member)
  if job then add_waiting(job, part) end
  return job
end

-- Parts that were queued in format 1 are not in the owners' rotation. The first sweep adds them.
if redis.call('HSET', counters, 'format', 2) == 1 then
  for _, queue in ipairs(QUEUES) do
    for _, member in ipairs(redis.call('ZRANGE', waiting_key(queue), 0, -1)) do wait_again(waiting_key(queue), member) end
  end
end

-- Any message serves any part, so there must be as many messages as waiting parts. One is often on its way from
-- the queue to a worker, so messages count as lost only if too few are there for `grace_ms`.
local lacking = 0
for _, queue in ipairs(QUEUES) do
  lacking = lacking + redis.call('ZCOUNT', waiting_key(queue), '-inf', now - grace_ms)
  lacking = lacking - redis.call('LLEN', broker_prefix .. queue)
end
local since = redis.call('HGET', counters, 'lacking_since') or now
if lacking > 0 and now - since < tonumber(grace_ms) then
  redis.call('HSET', counters, 'lacking_since', since)
else
  redis.call('HDEL', counters, 'lacking_since')
  for _ = 1, math.min(lacking, MOST_AT_ONCE) do table.insert(messages, QUEUES[1]) end
end

for _, member in ipairs(redis.call('ZRANGEBYSCORE', leases, '-inf', now, 'LIMIT', 0, MOST_AT_ONCE)) do
  local job = wait_again(leases, member)
  if job then
    redis.call('HINCRBY', counters, 'retries', 1)
    table.insert(messages, job.queue)
  end
end
return messages
