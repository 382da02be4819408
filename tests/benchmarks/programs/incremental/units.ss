(define total 0)

(define (unit k)
  `(lambda ()
     (let* ([a (fx+ total ,k)]
            [b (fxremainder (fx* a 7) 1009)]
            [c (fx+ a b)]
            [c (if (fx> b 500) (fx+ c ,k) c)]
            [a (fxremainder (fx+ (fx* c 3) b) 65521)]
            [a (if (fx< a b) (fx+ a b) a)]
            [b (fx+ (fx* a b) ,k)]
            [c (fxmax b c)])
       (set! total (fxremainder (fx+ a b c) 1000003)))))

(let ([n (string->number (car (command-line-arguments)))])
  (do ([k 1 (+ k 1)]) ((> k n))
    ((compile (unit k)))))
(printf "~a\n" total)
