(** What a type variable may stand for in the model. *)

From Bllp Require Export Runs Types.

(** One way in which a stack can have an atom's type. It may be [free] at some sizes, which is all
    that a label of 0 promises, and it may be [paid] for one use at those sizes. *)
Record view := {
  free : list nat -> world -> stack -> Prop;
  paid : list nat -> world -> stack -> nat -> Prop;
  free_weaken p q K L s : below p q -> later K L -> free q K s -> free p L s;
  paid_weaken p q K L s w : below p q -> later K L -> paid q K s w -> paid p L s w;
  paid_is_free p K s w : paid p K s w -> free p K s;
}.

(** The values at each choice of sizes whose own first size is at most some number. *)
Record value_set := {
  members : list nat -> nat -> value -> Prop;
  ceiling : list nat -> nat;
  members_weaken p q k v : below p q -> members p k v -> members q k v;
  members_capped p k v : members p k v -> members p (ceiling p) v;
}.

#[export] Instance candidates : Atoms := {| atom := view -> Prop; data_atom := value_set |}.

Lemma below_refl p : below p p.
Proof. induction p; constructor; auto. Qed.

#[export] Hint Resolve below_refl : core.

Lemma below_nth p q i : below p q -> nth i p 0 <= nth i q 0.
Proof. intros B. revert i. induction B; intros [|i]; simpl; auto. Qed.

Lemma below_length p q : below p q -> length p = length q.
Proof. induction 1; simpl; auto. Qed.

(** What is kept by each step up is kept by any rise. *)
Lemma grows_below {T} (order R : T -> T -> Prop) F :
  (forall x, R x x) -> (forall x y z, R x y -> R y z -> R x z) -> (forall x y, order x y -> R x y) ->
  grows order F -> forall p q, below p q -> R (F p) (F q).
Proof.
  intros Refl Trans Step G p q B. revert F G. induction B as [|m n p q L _ IH]; intros F G; auto.
  apply Trans with (F (m :: q)).
  - apply (IH (fun l => F (m :: l))). intros before. apply (G (m :: before)).
  - induction L; auto. apply (Trans _ _ _ IHL), Step, (G []).
Qed.
