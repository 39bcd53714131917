-- Makes a job, unless its idempotency key is taken or its owner has too many. Returns a word and the job.
local job, most_unfinished, fingerprint, input = cjson.decode(ARGV[2]), tonumber(ARGV[3]), ARGV[4], ARGV[5]

local function refuse(word, id)
  redis.call('UNLINK', data_key(job.id))
  return {word, id and redis.call('HGETALL', job_key(id)) or {}}
end

if job.idempotency_key then
  local earlier = redis.call('HMGET', job.idempotency_key, 'id', 'fingerprint')
  if earlier[1] then return refuse(earlier[2] == fingerprint and 'repeated' or 'key_reused', earlier[1]) end
end
local unfinished = 0
for _, kind in ipairs({'policy', 'batch', 'comparison'}) do
  for _, status in ipairs({'queued', 'running'}) do
    unfinished = unfinished + redis.call('ZCARD', index_key(job.owner, kind, status))
  end
end
if unfinished >= most_unfinished then return refuse('too_many') end

if job.kind == 'batch' then
  -- Its plan and chunks were staged with a short life, and a restart of Redis may have lost some.
  if redis.call('HLEN', data_key(job.id)) ~= job.parts + 1 then return refuse('incomplete') end
  redis.call('HSET', backlog, job.id, job.rows_total)
  redis.call('PERSIST', data_key(job.id))
else
  redis.call('HSET', data_key(job.id), 'input:0', input)
end

job.status, job.parts_left, job.created_at = 'queued', job.parts, now
job.position = time[1] .. string.format('%06d', time[2])
for name, value in pairs(job) do redis.call('HSET', job_key(job.id), name, value) end
redis.call('ZADD', index_key(job.owner, job.kind, 'queued'), job.position, job.id)
for part = 0, job.parts - 1 do redis.call('ZADD', waiting_key(queue_of(job)), now, job.id .. ':' .. part) end
if job.idempotency_key then redis.call('HSET', job.idempotency_key, 'id', job.id, 'fingerprint', fingerprint) end
return {'created', redis.call('HGETALL', job_key(job.id))}
