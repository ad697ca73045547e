-- For wrk: sends the requests of a file in turn, and fills the slots that traffic.ts describes.
local ffi = require('ffi')
ffi.cdef([[
  typedef struct { long seconds; long nanoseconds; } bench_time;
  int clock_gettime(int clock, bench_time *time);
]])

local clock = ffi.new('bench_time')
local templates, sent, pass = {}, 0, nil
local dates, threads = {}, {}

local function now()
  ffi.C.clock_gettime(0, clock)
  return tonumber(clock.seconds) * 1000 + math.floor(tonumber(clock.nanoseconds) / 1e6)
end

local function bits(count)
  return math.random(0, 2 ^ count - 1)
end

local function uuid(first48)
  return string.format('%08x-%04x-7%03x-%04x-%06x%06x', math.floor(first48 / 65536), first48 % 65536,
    bits(12), 0x8000 + bits(14), bits(24), bits(24))
end

local fill = {
  id = uuid,
  pass = function() return pass end,
  at = function(at)
    local second = math.floor(at / 1000)
    dates[second] = dates[second] or os.date('!%Y-%m-%dT%H:%M:%S', second)
    return string.format('%s.%03dZ', dates[second], at % 1000)
  end,
}

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  math.randomseed(now())
  for line in io.lines(args[1]) do
    local path, key, body = line:match('^(%S+) (%S+) (.*)$')
    local template = { texts = {}, slots = {}, events = 0 }
    template.head = 'POST ' .. path .. ' HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer ' .. key
      .. '\r\nContent-Type: application/json\r\nContent-Length: '
    local rest = 1
    for start, slot, after in body:gmatch('()<(%l+)>()') do
      table.insert(template.texts, body:sub(rest, start - 1))
      table.insert(template.slots, fill[slot])
      if slot == 'id' then template.events = template.events + 1 end
      rest = after
    end
    template.tail = body:sub(rest)
    table.insert(templates, template)
  end
  print('started')
  io.flush()
end

local pieces = {}

function request()
  if sent % #templates == 0 then pass = string.format('%08x', bits(30)) end
  local template = templates[sent % #templates + 1]
  sent = sent + 1
  -- A request's events are a second apart, and the last has just happened.
  local at = now() - 1000 * template.events
  for index, slot in ipairs(template.slots) do
    if slot == fill.id then at = at + 1000 end
    pieces[2 * index - 1], pieces[2 * index] = template.texts[index], slot(at)
  end
  local last = 2 * #template.slots + 1
  pieces[last] = template.tail
  local body = table.concat(pieces, '', 1, last)
  return template.head .. #body .. '\r\n\r\n' .. body
end

function response(status, _, body)
  if status ~= 200 and status ~= 202 then refusal = refusal or (status .. ' ' .. body) end
end

function done(summary)
  local errors = summary.errors
  local broken = errors.connect + errors.read + errors.write + errors.timeout
  local refusal = threads[1]:get('refusal')
  if refusal then
    print('failed: An answer was ' .. refusal)
  elseif broken > 0 then
    print('failed: ' .. broken .. ' requests got no answer.')
  else
    print('answered: ' .. summary.requests)
  end
end
