-- Goes before each script. ARGV[1] is the key prefix; connection.py lists the keys.
--
-- A full Redis refuses a script's first write unless it is a removal, and lets all later ones through.
-- So every script but create.lua starts by removing something, and accepted work always goes on.
local prefix = ARGV[1]
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local microseconds = time[1] .. string.format('%06d', time[2])
local QUEUES = {'singles', 'batches'}

local function job_key(id) return prefix .. 'job:' .. id end
local function data_key(id) return prefix .. 'data:' .. id end
local function index_key(owner, kind, status) return prefix .. 'index:' .. owner .. ':' .. kind .. ':' .. status end
local function waiting_key(queue) return prefix .. 'waiting:' .. queue end
local function ready_key(id) return prefix .. 'ready:' .. id end
local function owners_key(queue) return prefix .. 'turns:' .. queue end
local function jobs_key(queue, owner) return prefix .. 'turns:' .. queue .. ':' .. owner end
local leases, backlog, workers = prefix .. 'leases', prefix .. 'backlog', prefix .. 'workers'
local counters, expiring = prefix .. 'counters', prefix .. 'expiring'

local function load(id)
  local flat, job = redis.call('HGETALL', job_key(id)), {}
  for i = 1, #flat, 2 do job[flat[i]] = flat[i + 1] end
  if not job.id then return nil end
  if not job.stages then -- format 1
    job.stages, job.stage, job.first_part = 'solve', 'solve', 0
    job.queue = job.rows_total and 'batches' or 'singles'
  end
  return job
end

local function save(job, fields)
  for name, value in pairs(fields) do
    job[name] = value
    redis.call('HSET', job_key(job.id), name, value)
  end
end

local function is_open(job) return job and (job.status == 'queued' or job.status == 'running') end

local function set_status(job, status)
  redis.call('ZREM', index_key(job.owner, job.kind, job.status), job.id)
  redis.call('ZADD', index_key(job.owner, job.kind, status), job.position, job.id)
  save(job, {status = status})
end

-- Parts are numbered through the whole job, so a late outcome cannot pass for a later stage's.
-- A part is unfinished for as long as it is either waiting or leased.

local function split(member) return string.match(member, '(.+):(%d+)') end

local function add_waiting(job, part)
  redis.call('ZADD', waiting_key(job.queue), now, job.id .. ':' .. part)
  redis.call('ZADD', ready_key(job.id), part, part)
  redis.call('ZADD', jobs_key(job.queue, job.owner), 'NX', microseconds, job.id)
  redis.call('ZADD', owners_key(job.queue), 'NX', microseconds, job.owner)
end

-- Takes a job out of the rotation, and its owner too if that has no other job with a waiting part.
local function leave_turns(job)
  local jobs = jobs_key(job.queue, job.owner)
  redis.call('ZREM', jobs, job.id)
  if redis.call('ZCARD', jobs) == 0 then redis.call('ZREM', owners_key(job.queue), job.owner) end
end

-- Moves a job to the end of its owner's rotation, and the owner to the end of the owners'.
local function send_to_back(job)
  redis.call('ZADD', jobs_key(job.queue, job.owner), 'XX', microseconds, job.id)
  redis.call('ZADD', owners_key(job.queue), 'XX', microseconds, job.owner)
end

local function remove_waiting(job, part)
  local found = redis.call('ZREM', waiting_key(job.queue), job.id .. ':' .. part)
  redis.call('ZREM', ready_key(job.id), part)
  if redis.call('ZCARD', ready_key(job.id)) == 0 then leave_turns(job) end
  return found
end

-- Removes a part from the waiting and the leased, and returns whether it was among them.
local function drop_part(job, part)
  local found = redis.call('ZREM', leases, job.id .. ':' .. part) + remove_waiting(job, part)
  redis.call('HDEL', data_key(job.id), 'attempts:' .. part, 'holder:' .. part, 'checkpoint:' .. part)
  return found > 0
end

local function parts_in(job, stage) return tonumber(job['parts:' .. stage] or 0) end

-- Returns the stages after `stage` that have parts. If `stage` is nil, it starts from the first.
local function stages_after(job, stage)
  local later, reached = {}, stage == nil
  for name in string.gmatch(job.stages, '%S+') do
    if reached and parts_in(job, name) > 0 then table.insert(later, name) end
    reached = reached or name == stage
  end
  return later
end

-- Queues a stage's parts, and returns the messages to send.
local function start_stage(job, stage, first_part)
  local parts, messages = parts_in(job, stage), {}
  save(job, {stage = stage, first_part = first_part, parts = parts, parts_left = parts})
  for part = first_part, first_part + parts - 1 do
    add_waiting(job, part)
    table.insert(messages, job.queue)
  end
  return messages
end

-- Adds up the chunks' tallies in order, so that the sums do not depend on which chunk finished first.
-- Rows that the job did not reach are counted as failed.
local function write_summary(job)
  local chunks, sums = {}, {}
  for _, name in ipairs(redis.call('HKEYS', data_key(job.id))) do
    local chunk = string.match(name, '^tally:(%d+)$')
    if chunk then table.insert(chunks, tonumber(chunk)) end
  end
  table.sort(chunks)
  for _, chunk in ipairs(chunks) do
    local tally = cjson.decode(redis.call('HGET', data_key(job.id), 'tally:' .. chunk))
    for name, value in pairs(tally) do sums[name] = (sums[name] or 0) + value end
  end
  local unreached = job.rows_total - (sums.rows_solved or 0) - (sums.rows_failed or 0)
  if unreached > 0 then
    local cause = 'errors.' .. (job.error and cjson.decode(job.error).code or 'cancelled')
    sums[cause] = (sums[cause] or 0) + unreached
    redis.call('HINCRBY', job_key(job.id), 'rows_failed', unreached)
  end
  for name, value in pairs(sums) do
    redis.call('HSET', job_key(job.id), 'sum:' .. name, string.format('%.17g', value))
  end
end

-- Ends a job with this status, and starts the time after which it expires.
local function finish(job, status)
  for part = job.first_part, job.first_part + job.parts - 1 do drop_part(job, part) end
  set_status(job, status)
  if job.rows_total then write_summary(job) end
  local expiry = now + job.ttl_ms
  save(job, {finished_at = now, expires_at = expiry})
  redis.call('HDEL', backlog, job.id)
  for _, key in ipairs({job_key(job.id), data_key(job.id), job.idempotency_key}) do
    redis.call('PEXPIREAT', key, expiry)
  end
  redis.call('ZADD', expiring, expiry, job.id .. ' ' .. index_key(job.owner, job.kind, status))
  redis.pcall('PUBLISH', prefix .. 'ended', job.id) -- only a hint, which must not stop a delete half way
end
