local function palindromes(length, forward, backward)
  if length == 0 then return forward == backward and 1 or 0 end
  return palindromes(length - 1, forward .. "a", "a" .. backward)
       + palindromes(length - 1, forward .. "b", "b" .. backward)
       + palindromes(length - 1, forward .. "c", "c" .. backward)
end

print(palindromes(13, "", ""))
