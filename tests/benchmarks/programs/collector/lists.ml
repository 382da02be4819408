let rec range low high tail = if high < low then tail else range low (high - 1) (high :: tail)
let rec tripled = function [] -> [] | head :: tail -> (3 * head) :: tripled tail

let rec odd_ones found = function
  | [] -> found
  | head :: tail -> odd_ones (if head land 1 = 1 then head :: found else found) tail

let rec sum total = function [] -> total | head :: tail -> sum (total + head) tail

let () =
  let total = ref 0 in
  for i = 1 to int_of_string Sys.argv.(1) do
    total := !total + sum 0 (odd_ones [] (tripled (range i (i + 99) [])))
  done;
  Printf.printf "%d\n" !total
