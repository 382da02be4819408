local seed, remaining = 0.3, nil

local function random_list(length)
  local list = nil
  for _ = 1, length do
    seed = 3.99 * seed * (1 - seed)
    list = { key = seed, next = list }
  end
  return list
end

local function merge(a, b)
  local head = {}
  local tail = head
  while a and b do
    if a.key <= b.key then
      tail.next = a
      a = a.next
    else
      tail.next = b
      b = b.next
    end
    tail = tail.next
  end
  tail.next = a or b
  return head.next
end

local function sort(length)
  if length > 1 then return merge(sort(length // 2), sort(length // 2)) end
  local node = remaining
  remaining = node.next
  node.next = nil
  return node
end

local small = 0
for _ = 1, 12 do
  remaining = random_list(32768)
  local node = sort(32768)
  while node.key < 0.5 do
    small = small + 1
    node = node.next
  end
end
print(small)
