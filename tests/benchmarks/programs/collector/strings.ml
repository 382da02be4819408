let kept = 10000

let () =
  let words = Array.init 64 (fun i -> string_of_int ((i + 1) * (i + 1) * (i + 1)) ^ " ") in
  let lines = Array.make kept "" in
  for i = 1 to int_of_string Sys.argv.(1) do
    let line = ref (string_of_int i ^ ": ") in
    for j = 1 to 30 do
      line := !line ^ words.(i * j mod 64)
    done;
    lines.(i mod kept) <- String.sub !line 1 (String.length !line - 2)
  done;
  let digest = ref 0 in
  Array.iter (String.iter (fun c -> digest := ((!digest * 31) + Char.code c) mod 1000003)) lines;
  Printf.printf "%d\n" !digest
