local function counter(step)
  local count = 0
  return function()
    count = count + step
    return count
  end
end

local function adder(amount)
  return function(x) return x + amount end
end

local function compose(f, g)
  return function(x) return g(f(x)) end
end

local function halve(x) return x / 2 end

local total = 0
for i = 0, 400000 - 1 do
  local next = counter(2)
  local f = compose(compose(adder(i), adder(i)), halve)
  for _ = 1, 5 do total = total + f(next()) end
end
print(math.tointeger(total))
