-- Goes before each script. ARGV[1] is the key prefix; connection.py lists the keys.
local prefix = ARGV[1]
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

local function job_key(id) return prefix .. 'job:' .. id end
local function data_key(id) return prefix .. 'data:' .. id end
local function index_key(owner, kind, status) return prefix .. 'index:' .. owner .. ':' .. kind .. ':' .. status end
local function queue_of(job) return job.kind == 'batch' and 'batches' or 'singles' end
local function waiting_key(queue) return prefix .. 'waiting:' .. queue end
local leases, backlog = prefix .. 'leases', prefix .. 'backlog'
local counters, expiring = prefix .. 'counters', prefix .. 'expiring'

local function load(id)
  local flat, job = redis.call('HGETALL', job_key(id)), {}
  for i = 1, #flat, 2 do job[flat[i]] = flat[i + 1] end
  return job.id and job or nil
end

local function is_open(job) return job and (job.status == 'queued' or job.status == 'running') end

local function set_status(job, status)
  redis.call('ZREM', index_key(job.owner, job.kind, job.status), job.id)
  redis.call('ZADD', index_key(job.owner, job.kind, status), job.position, job.id)
  redis.call('HSET', job_key(job.id), 'status', status)
  job.status = status
end

local function drop_part(job, part)
  redis.call('ZREM', waiting_key(queue_of(job)), job.id .. ':' .. part)
  redis.call('ZREM', leases, job.id .. ':' .. part)
end

-- Adds up the chunks in order, so that the sums do not depend on which chunk finished first.
local function write_summary(job)
  local sums = {}
  for part = 0, job.parts - 1 do
    local tally = redis.call('HGET', data_key(job.id), 'tally:' .. part)
    for name, value in pairs(tally and cjson.decode(tally) or {}) do sums[name] = (sums[name] or 0) + value end
  end
  local unreached = job.rows_total - (sums.rows_solved or 0) - (sums.rows_failed or 0)
  if unreached > 0 then
    sums['errors.cancelled'] = unreached
    redis.call('HINCRBY', job_key(job.id), 'rows_failed', unreached)
  end
  for name, value in pairs(sums) do
    redis.call('HSET', job_key(job.id), 'sum:' .. name, string.format('%.17g', value))
  end
end

local function finish(job, status)
  set_status(job, status)
  if job.kind == 'batch' then write_summary(job) end
  local expiry = now + job.ttl_ms
  redis.call('HSET', job_key(job.id), 'finished_at', now, 'expires_at', expiry)
  redis.call('HDEL', backlog, job.id)
  for _, key in ipairs({job_key(job.id), data_key(job.id), job.idempotency_key}) do
    redis.call('PEXPIREAT', key, expiry)
  end
  redis.call('ZADD', expiring, expiry, job.id .. ' ' .. index_key(job.owner, job.kind, status))
  redis.call('PUBLISH', prefix .. 'ended', job.id)
end
