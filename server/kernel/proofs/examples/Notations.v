(** Terms, written much as in a source file. *)

From Bllp Require Export Soundness Closure.

Coercion Var : nat >-> term.
Notation "\ x , t" := (Lambda x t) (at level 200, x at level 0).
Notation "'μ' a , t" := (Mu a t) (at level 200, a at level 0).
Notation "'jump' a 'with' t" := (Name a t) (at level 200, a at level 0).
Infix "@" := App (at level 20, left associativity).

(** Names for binders. *)
Definition a := 0. Definition b := 1. Definition f := 2. Definition g := 3.
Definition k := 4. Definition l := 5. Definition m := 6. Definition n := 7.
Definition x := 8. Definition xs := 9. Definition y := 10.
