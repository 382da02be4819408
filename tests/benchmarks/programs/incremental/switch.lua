local n, depth = tonumber(arg[1]), tonumber(arg[2])
local yield = coroutine.yield
local turns = 0

local function descend(levels)
  if levels > 1 then
    descend(levels - 1)
    turns = turns + 1
  else
    while turns < n do
      turns = turns + 1
      yield()
    end
  end
end

local partner = coroutine.wrap(function(levels)
  descend(levels)
  print(turns)
end)

partner(depth)
for _ = 1, n do
  partner()
end
