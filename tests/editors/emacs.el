;;; emacs.el --- The set-up in docs/editors.md, with the real server  -*- lexical-binding: t -*-

(require 'ert)

(defconst bllp-patience 60 "Seconds to wait for the server.")

(with-temp-buffer
  (insert-file-contents "docs/editors.md")
  (search-forward "```elisp\n")
  (eval-region (point) (progn (search-forward "```") (match-beginning 0))))

(defun bllp-wait (condition)
  "Wait until CONDITION gives something, and return that."
  (let ((deadline (+ (float-time) bllp-patience)) found)
    (while (not (setq found (funcall condition)))
      (should (< (float-time) deadline))
      (accept-process-output nil 0.05))
    found))

(ert-deftest bllp-set-up-gives-errors-hovers-and-comments ()
  (let ((file (expand-file-name "a.lmu" (make-temp-file (expand-file-name "~/bllp") t))))
    (write-region "def two = 1 + 1\ndef λwrong\n" nil file)
    (find-file file)
    (should (eq major-mode 'lambda-mu-mode))
    ;; Eglot connects after the command that opened the file.
    (run-hooks 'post-command-hook)
    (let ((server (bllp-wait #'eglot-current-server)))
      (flymake-start)
      (should (= 2 (line-number-at-pos (flymake-diagnostic-beg (car (bllp-wait #'flymake-diagnostics))))))

      (search-forward "tw")
      (bllp-wait
       (lambda ()
         (let ((hover (jsonrpc-request server :textDocument/hover (eglot--TextDocumentPositionParams))))
           (string-search "≤ 1 step" (plist-get (plist-get hover :contents) :value)))))

      (forward-line)
      (comment-line 1)
      (should (string-suffix-p "\n-- def λwrong\n" (buffer-string)))
      (eglot--signal-textDocument/didChange)
      (flymake-start)
      (bllp-wait (lambda () (not (flymake-diagnostics))))
      (eglot-shutdown server))))
