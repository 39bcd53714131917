-- Records a part's outcome once, however often it ran. A stage's last part starts the next stage, or ends the job.
-- Returns the messages to send, or nothing if the part was no longer wanted.
local id, part, outcome = ARGV[2], ARGV[3], cjson.decode(ARGV[4])
local job = load(id)
if not is_open(job) or not drop_part(job, part) then return nil end

for _, name in ipairs(outcome.removed) do redis.call('HDEL', data_key(id), name) end
local reserved = redis.call('HGET', backlog, id)
for i = 5, #ARGV, 2 do
  redis.call('HSET', data_key(id), ARGV[i], ARGV[i + 1])
  reserved = reserved and math.max(reserved - #ARGV[i + 1], 0)
end
if reserved then redis.call('HSET', backlog, id, reserved) end
send_to_back(job)
save(job, outcome.fields)
for name, count in pairs({rows_solved = outcome.solved, rows_failed = outcome.failed}) do
  redis.call('HINCRBY', counters, name, count)
  if job.rows_total then redis.call('HINCRBY', job_key(id), name, count) end
end
if job.error then
  finish(job, 'failed')
  return {}
end

local parts_left, later = job.parts_left - 1, stages_after(job, job.stage)
local done, to_do = job.first_part + job.parts - parts_left, parts_left
for _, stage in ipairs(later) do to_do = to_do + parts_in(job, stage) end
-- Going back to a stage adds work, and progress must not fall.
save(job, {parts_left = parts_left, progress = math.max(job.progress or 0, done / (done + to_do))})
if parts_left > 0 then return {} end

local following = job.back_to or later[1]
if not following then
  finish(job, 'succeeded')
  return {}
end
redis.call('HDEL', job_key(id), 'back_to')
return start_stage(job, following, done)
