(** The rules for Church numerals and lists: [iteration_rules.rs]. *)

From Bllp Require Export DataRules.

Section IterationRules.
Context `{Atoms} `{Program} `{Prices}.

(** The other arguments of the step, each with its count; whether the base comes before it; and the
    label of the result. *)
Record church := Church {
  before : list (nat * type);
  after : list (nat * type);
  is_base_first : bool;
  returns : nat;
}.

Definition arrows_to (result : type) : list (nat * type) -> type :=
  fold_right (fun input => Arrow (fst input) (fun _ => snd input)) result.

Definition step_type (c : church) (from to : type) :=
  arrows_to (Arrow 1 (fun _ => from) (arrows_to to (after c))) (before c).

Definition spine_type (c : church) (n : nat) (steps : nat -> type) (base result : type) :=
  if is_base_first c then Arrow 1 (fun _ => base) (Arrow n steps result)
  else Arrow n steps (Arrow 1 (fun _ => base) result).

Definition at_level (X : atom) (i : nat) := Atom X 1 (fun _ => [i]).

Definition church_type (c : church) (n : nat) := ForAll (fun X =>
  spine_type c n (fun i => step_type c (at_level X i) (at_level X (S i))) (at_level X 0)
    (Atom X (returns c) (fun _ => [n]))).

Definition iterated (c : church) (t step base : term) :=
  if is_base_first c then App (App t base) step else App (App t step) base.

Variable J : judgement.

Definition count_down := forall Γ t c n F B d w,
  has J Γ t (church_type c n) d w ->
  (forall j, subtype (F (S j)) (F j)) ->
  label (returns c) (fun _ => F 0) B ->
  J Γ t (spine_type c n (fun j => step_type c (F (S j)) (F j)) (F n) B) d w.

(** The term has this type, and a demand within that of the join. *)
Definition joins Γ t (A : type) (j : join) := branch J Γ t (Join A (join_uses j) (join_weight j)).

Definition unroll := forall Γ t u b c n F R B d w (step : nat -> join) (base : join) all,
  has J Γ t (church_type c n) d w ->
  joins Γ b R base ->
  (forall j, joins Γ b (F j) base) ->
  (forall i, i < n -> joins Γ u (step_type c (F i) R) (step i)) ->
  (forall i gap, i < n -> joins Γ u (step_type c (F i) (F (S i + gap))) (step i)) ->
  repeated n (fun i => export (step i)) all ->
  label (returns c) (fun _ => R) B ->
  J Γ (iterated c t u b) B (d ⊎ export base ⊎ all)
    (w + join_weight base + sum n (fun i => join_weight (step i)) + 2 * price OnApplication).

End IterationRules.
