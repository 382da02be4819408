local Vector = {}
Vector.__index = Vector

local function vector(x, y) return setmetatable({ x = x, y = y }, Vector) end
function Vector:plus(other) return vector(self.x + other.x, self.y + other.y) end
function Vector:times(factor) return vector(self.x * factor, self.y * factor) end

local gravity, position, velocity = vector(0.0, -10.0), vector(0.0, 50.0), vector(7.0, 0.0)
local bounces = 0
for _ = 1, 1000000 do
  velocity = velocity:plus(gravity:times(0.01))
  position = position:plus(velocity:times(0.01))
  if position.y < 0 and velocity.y < 0 then
    velocity.y = 30.0
    bounces = bounces + 1
  end
  if position.x < 0 or position.x > 100 then velocity.x = -velocity.x end
end
print(bounces)
