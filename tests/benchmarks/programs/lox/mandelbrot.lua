local function escape_time(x, y)
  local real, imaginary, steps = 0.0, 0.0, 0
  while steps < 100 and real * real + imaginary * imaginary <= 4.0 do
    real, imaginary = real * real - imaginary * imaginary + x, 2 * real * imaginary + y
    steps = steps + 1
  end
  return steps
end

local size, total = 700, 0
for row = 0, size - 1 do
  for column = 0, size - 1 do
    total = total + escape_time(2.5 * column / size - 2, 2.5 * row / size - 1.25)
  end
end
print(total)
