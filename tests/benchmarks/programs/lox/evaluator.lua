local function class()
  local methods = {}
  methods.__index = methods
  return methods
end

local Constant, Variable, Sum, Larger = class(), class(), class(), class()

function Constant:at(_) return self.value end
function Variable:at(x) return x end
function Sum:at(x) return self.left:at(x) + self.right:at(x) end

function Larger:at(x)
  local left, right = self.left:at(x), self.right:at(x)
  if left > right then return left end
  return right
end

local function pair(kind, left, right)
  return setmetatable({ left = left, right = right }, kind)
end

local function build(depth)
  if depth == 0 then return setmetatable({}, Variable) end
  local constant = setmetatable({ value = depth * 100 }, Constant)
  return pair(Sum, pair(Larger, build(depth - 1), constant), build(depth - 1))
end

local tree, total = build(10), 0
for x = 0, 3000 - 1 do total = total + tree:at(x) end
print(total)
