type tree = Null | Node of int * int * tree * tree

let keys = 100000

let rec updated tree k v =
  match tree with
  | Null -> Node (k, v, Null, Null)
  | Node (key, value, left, right) ->
    if k < key then Node (key, value, updated left k v, right)
    else if k > key then Node (key, value, left, updated right k v)
    else Node (k, v, left, right)

let rec sum = function Null -> 0 | Node (_, value, left, right) -> sum left + value + sum right

let () =
  let root = ref Null and seed = ref 1 in
  for i = 1 to int_of_string Sys.argv.(1) do
    seed := !seed * 48271 mod 2147483647;
    root := updated !root (!seed mod keys) i
  done;
  Printf.printf "%d\n" (sum !root)
