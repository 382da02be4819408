type node = Null | Node of { mutable left : node; mutable right : node; i : int; j : int }

let make left right = Node { left; right; i = 0; j = 0 }

let rec populate node depth =
  match node with
  | Node node when depth > 0 ->
    node.left <- make Null Null;
    node.right <- make Null Null;
    populate node.left (depth - 1);
    populate node.right (depth - 1)
  | _ -> ()

let downward depth =
  let root = make Null Null in
  populate root depth;
  root

let rec upward depth =
  if depth = 0 then make Null Null
  else
    let first = upward (depth - 1) in
    make first (upward (depth - 1))

let rec height = function Null -> 0 | Node node -> 1 + height node.left

let () =
  let n = int_of_string Sys.argv.(1) in
  let total = ref (height (upward n)) in
  let kept = downward (n - 2) and numbers = Array.make 500000 0.0 in
  for i = 1 to 250000 do
    numbers.(i - 1) <- 1.0 /. float i
  done;
  for half = 2 to (n / 2) - 1 do
    for _ = 1 to 2 lsl (n - (2 * half)) do
      total := !total + height (downward (2 * half));
      total := !total + height (upward (2 * half))
    done
  done;
  Printf.printf "%d %d %.3f\n" !total (height kept) numbers.(999)
