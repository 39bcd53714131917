-- Makes a job, unless its idempotency key is taken or its owner has too many.
-- Returns the outcome ('created', 'repeated', 'key_reused', 'too_many' or 'incomplete'), the fields of the new or the
-- earlier job, and the messages to send.
local job, terms, request = cjson.decode(ARGV[2]), cjson.decode(ARGV[3]), ARGV[4]

local function refuse(word, id)
  redis.call('UNLINK', data_key(job.id))
  return {word, id and redis.call('HGETALL', job_key(id)) or {}, {}}
end

if job.idempotency_key then
  local earlier = redis.call('HMGET', job.idempotency_key, 'id', 'fingerprint')
  if earlier[1] then return refuse(earlier[2] == terms.fingerprint and 'repeated' or 'key_reused', earlier[1]) end
end
local unfinished = 0
for _, kind in ipairs(terms.kinds) do
  for _, status in ipairs({'queued', 'running'}) do
    unfinished = unfinished + redis.call('ZCARD', index_key(job.owner, kind, status))
  end
end
if unfinished >= terms.most_unfinished then return refuse('too_many') end
-- Large data was uploaded beforehand with a short expiry, and a restart of Redis may have lost some.
if redis.call('HLEN', data_key(job.id)) ~= terms.uploaded then return refuse('incomplete') end

if request ~= '' then redis.call('HSET', data_key(job.id), 'input:0', request) end
if terms.reserved > 0 then redis.call('HSET', backlog, job.id, terms.reserved) end
redis.call('PERSIST', data_key(job.id))
job.status, job.created_at, job.position = 'queued', now, microseconds
save(job, job)
redis.call('ZADD', index_key(job.owner, job.kind, 'queued'), job.position, job.id)
if job.idempotency_key then redis.call('HSET', job.idempotency_key, 'id', job.id, 'fingerprint', terms.fingerprint) end
local messages = start_stage(job, stages_after(job, nil)[1], 0)
return {'created', redis.call('HGETALL', job_key(job.id)), messages}
