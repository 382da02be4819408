local function is_safe(row, column, queen)
  while queen do
    local rows, columns = row - queen.row, column - queen.column
    if columns == 0 or columns == rows or columns == -rows then return false end
    queen = queen.earlier
  end
  return true
end

local function solutions(size, row, placed)
  if row > size then return 1 end
  local count = 0
  for column = 1, size do
    if is_safe(row, column, placed) then
      count = count + solutions(size, row + 1, { row = row, column = column, earlier = placed })
    end
  end
  return count
end

print(solutions(11, 1, nil))
