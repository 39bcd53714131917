-- Leases the part whose turn it is. Single items go first; then the owners take turns, and each owner's jobs do.
local holder, lease_ms = ARGV[2], ARGV[3]

local function first_of(key) return redis.call('ZRANGE', key, 0, 0)[1] end

local function next_part(queue)
  while true do
    local owner = first_of(owners_key(queue))
    if not owner then return nil end
    local id = first_of(jobs_key(queue, owner))
    local job, part = id and load(id), id and first_of(ready_key(id))
    if job and part then return job, tonumber(part) end
    -- The job was evicted, or removed by hand.
    local lost = {id = id or '', queue = queue, owner = owner}
    if part then remove_waiting(lost, part) else leave_turns(lost) end
  end
end

for _, queue in ipairs(QUEUES) do
  local job, part = next_part(queue)
  if job then
    remove_waiting(job, part)
    send_to_back(job)
    redis.call('ZADD', leases, now + lease_ms, job.id .. ':' .. part)
    redis.call('HSET', data_key(job.id), 'holder:' .. part, holder)
    if job.status == 'queued' then
      set_status(job, 'running')
      save(job, {started_at = now})
    end
    return cjson.encode({
      job_id = job.id, kind = job.kind, stage = job.stage, request_id = job.request_id,
      part = part, number = part - job.first_part,
      attempt = redis.call('HINCRBY', data_key(job.id), 'attempts:' .. part, 1),
      was_paused = redis.call('HEXISTS', data_key(job.id), 'checkpoint:' .. part) == 1,
    })
  end
end
