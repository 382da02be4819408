;;; Saves a list of N numbers and their names in heap.core, after printing the time of day.
(defvar *list*
  (loop for count from 1 to (parse-integer (second sb-ext:*posix-argv*))
        collect (cons count (coerce (princ-to-string count) 'simple-base-string))))

(multiple-value-bind (seconds microseconds) (sb-ext:get-time-of-day)
  (format t "~D.~6,'0D~%" seconds microseconds))
(finish-output)
(sb-ext:save-lisp-and-die "heap.core" :toplevel (lambda () (sb-ext:exit)))
