type record = { count : int; stamp : int }

let entries = 1000000

let () =
  let table = Array.init entries (fun i -> { count = 0; stamp = i + 1 }) and seed = ref 1 in
  for i = 1 to int_of_string Sys.argv.(1) do
    seed := !seed * 48271 mod 2147483647;
    let slot = !seed mod entries in
    table.(slot) <- { count = table.(slot).count + 1; stamp = i }
  done;
  Printf.printf "%d\n" (Array.fold_left (fun total r -> total + (r.count * r.stamp)) 0 table)
