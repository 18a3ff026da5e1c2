(** The machine gives the costs of [tests/cases/control.tsv], in [steps] and in [machine]. *)

From Bllp Require Import Notations.

Definition z := Global 0.
Definition id := Global 1.
Definition const := Global 2.
Definition twice := Global 3.
Definition callcc := Global 4.
Definition felleisen := Global 5.
Definition abort := Global 6.
Definition excluded_middle := Global 7.
Definition three := Global 8.
Definition add := Global 9.

#[local] Instance control : Program := {|
  declarations := [];
  body name := nth name [
    None;
    Some (\x, x);
    Some (\x, \y, x);
    Some (\f, \x, f @ (f @ x));
    Some (\x, μ a, jump a with x @ (\y, μ b, jump a with y));
    Some (\f, μ a, f @ (\x, jump a with x));
    Some (\x, μ a, x);
    Some (μ a, jump a with \y, \n, n @ (\x, jump a with \f, \g, f @ x));
    Some (\f, \x, f @ (f @ (f @ x)));
    Some (\m, \n, \f, \x, m @ f @ (n @ f @ x))
  ] None;
|}.

Definition costs (t : term) (in_steps in_machine : nat) :=
  let (trace, o) := run 100 (start t) in
  (o, cost steps trace, cost machine trace) = (Some AtAssumed, in_steps, in_machine).

Example unused_continuation : costs (callcc @ (\k, id @ z)) 5 12.
Proof. reflexivity. Qed.

Example escape : costs (callcc @ (\k, id @ (k @ (id @ z)))) 9 22.
Proof. reflexivity. Qed.

Example escape_with_arguments : costs (callcc @ (\k, k @ const) @ z @ z) 9 20.
Proof. reflexivity. Qed.

Example double_negation : costs (felleisen @ (\k, k @ id) @ z) 6 16.
Proof. reflexivity. Qed.

Example changed_mind : costs (excluded_middle @ (\x, x) @ (\k, abort @ (k @ z))) 12 26.
Proof. reflexivity. Qed.

Example five : costs (add @ twice @ three @ id @ z) 13 54.
Proof. reflexivity. Qed.

Example twice_twice : costs (twice @ twice @ id @ z) 12 52.
Proof. reflexivity. Qed.
