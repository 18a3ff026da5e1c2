(** What it is to have a derivation, and to pass the kernel: [checker.rs] and [check.rs]. *)

From Bllp Require Export IterationRules.

Section Derivations.
Context `{Atoms} `{Program} `{Prices}.
Variable declared : signatures.

Record is_closed (J : judgement) : Prop := {
  by_var : var J;
  by_abs : abs J;
  by_app : app J;
  by_name : name J;
  by_mu : mu J;
  by_global : global J declared;
  by_assumed_name : assumed_name J;
  by_generalize : generalize J;
  by_instantiate : instantiate J;
  by_subsume : subsume J;
  by_literal : literal J;
  by_operator : operator J;
  by_undefined : undefined J;
  by_tick : tick J;
  by_let_strict : let_strict J;
  by_construct : construct J;
  by_match : match_ J;
  by_open_variable : open_variable J;
  by_count_down : count_down J;
  by_unroll : unroll J;
}.

(** The least judgement that is closed under the rules. *)
Definition derivable : judgement := fun Γ t A d w => forall J, is_closed J -> J Γ t A d w.

(** Each signature follows from the body, which may assume them all: so recursion is allowed. *)
Definition is_checked := forall f A claim, declared f A claim ->
  exists t d w, body f = Some t /\ derivable [] t A d w /\ w <= claim.

End Derivations.

(** The closed term [t] has type [A] and weight [w], among definitions that pass the kernel. *)
Definition typed `{Program} (prices : Prices) (t : term) (A : forall atoms, @type atoms) (w : nat) :=
  forall atoms : Atoms, exists declared d,
    is_checked declared /\ derivable declared [] t (A atoms) d w.
