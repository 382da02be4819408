(* The twin of examples/trees.ltl. *)
type tree = Empty | Node of tree * tree

(* A constant leaf would be shared, and half the nodes never allocated. *)
let rec tree depth =
  if depth = 0 then Node (Sys.opaque_identity Empty, Empty)
  else
    let left = tree (depth - 1) in
    Node (left, tree (depth - 1))

let rec nodes = function
  | Empty -> 0
  | Node (Empty, _) -> 1
  | Node (left, right) ->
    let count = nodes left in
    1 + count + nodes right

let () =
  let deepest = int_of_string Sys.argv.(1) in
  Printf.printf "one tree of depth %d: %d nodes\n" (deepest + 1) (nodes (tree (deepest + 1)));
  let kept = tree deepest in
  for half = 2 to deepest / 2 do
    let depth = 2 * half in
    let count = 1 lsl (deepest - depth + 4) and total = ref 0 in
    for _ = 1 to count do
      total := !total + nodes (tree depth)
    done;
    Printf.printf "%d trees of depth %d: %d nodes\n" count depth !total
  done;
  Printf.printf "the tree that was kept: %d nodes\n" (nodes kept)
