(** The facts that the walk and a scene write down about a new variable are true of what it stands
    for: [walk/integers.rs], [walk/values.rs] and [scene/mod.rs]. A fact is an integer here. *)

From Bllp Require Export Upper.

Notation are_true := (Forall (Z.le 0)).
Notation one_is_true := (Exists are_true).

Ltac facts := rewrite ?Exists_cons, ?Exists_nil, ?Forall_cons_iff, ?Forall_nil_iff.

(** Where no operation is taken as exact, each variable of an [Int] is in range. *)
Lemma word_sound ρ e :
  Forall (fun term => in_range (ρ (fst term))) (terms e) ->
  value_at ρ e <= fold_right (fun term most => Z.abs (snd term) * 2 ^ 63 + most) (constant e) (terms e).
Proof.
  unfold value_at, in_range. generalize (2 ^ 63). intros limit.
  induction 1; cbn [fold_right]; [lia|nia].
Qed.

Lemma multiply_sound a : are_true [a * a - a; a * a + a].
Proof. facts. nia. Qed.

(** Each answer of a comparison comes with its facts. *)
Lemma compare_sound o a b :
  let at_least_zero e :=
    exists answer, operate o a b = boolean answer /\ 0 <= if answer then e else - e - 1 in
  let is_zero e if_so := operate o a b = boolean if_so /\ are_true [e; - e] \/
                         operate o a b = boolean (negb if_so) /\ one_is_true [[e - 1]; [- e - 1]] in
  match o with
  | Less => at_least_zero (b - a - 1)
  | LessOrEqual => at_least_zero (b - a)
  | Greater => at_least_zero (a - b - 1)
  | GreaterOrEqual => at_least_zero (a - b)
  | Equal => is_zero (a - b) true
  | NotEqual => is_zero (a - b) false
  | _ => True
  end.
Proof.
  destruct o; cbn - [boolean]; auto.
  all: try (eexists; split; [reflexivity|]; destruct (_ : bool) eqn:Answer at 1).
  all: try (destruct (Z.eqb_spec a b); [left|right]; (split; [reflexivity|facts])).
  all: lia.
Qed.

Lemma divide_by_constant_sound `{Overflow} a b :
  is_int a -> 0 < b -> let remainder := a - wrap_unless (0 <=? b) (a / b) * b in
  a mod b = remainder /\ are_true [b - remainder - 1; remainder].
Proof.
  intros A B. rewrite quotient_exact by (auto; lia). cbv zeta. facts.
  pose proof (Z.div_mod a b). pose proof (Z.mod_pos_bound a b). lia.
Qed.

Lemma divide_sound `{Overflow} a b : is_int a ->
  (let x := wrap_unless (0 <=? b) (a / b) in
   one_is_true [[b - 2; a; x; a - x - x]; [b - 2; - a - 1; - x - 1; x - a]; [b - 1; - b + 1; x - a; a - x];
                [b; - b; x; - x]; [- b - 1]]) /\
  (let x := a mod b in
   one_is_true [[b - 1; a - b; x; b - x - 1; a - b - x]; [a; b - a - 1; x - a; a - x];
                [b - 1; - a - 1; x; b - x - 1]; [b; - b; x - a; a - x];
                [- b - 1; b - a; - x; x - b - 1; b - a + x]; [- a; a - b - 1; a - x; x - a];
                [- b - 1; a - 1; - x; x - b - 1]]).
Proof.
  intros A. cbv zeta. facts. destruct (Z.lt_trichotomy b 0) as [B|[->|B]].
  - pose proof (Z.mod_neg_bound a b B). pose proof (Z.div_mod a b ltac:(lia)).
    split; do 4 right; [left; lia|].
    destruct (Z.le_gt_cases a 0); [destruct (Z.le_gt_cases a b)|do 2 right; left; lia].
    + left. assert (1 <= a / b) by nia. nia.
    + right. left. assert (a / b = 0) by nia. nia.
  - rewrite quotient_exact, Zdiv_0_r, Zmod_0_r by easy. split; do 3 right; left; lia.
  - rewrite quotient_exact by (auto; lia).
    pose proof (Z.div_mod a b ltac:(lia)). pose proof (Z.mod_pos_bound a b B). split.
    + destruct (Z.eq_dec b 1); [do 2 right; left; nia|]. destruct (Z.le_gt_cases 0 a); [|right]; left.
      * assert (0 <= a / b) by nia. nia.
      * assert (a / b < 0) by nia. nia.
    + destruct (Z.le_gt_cases 0 a); [destruct (Z.le_gt_cases b a)|do 2 right; left; lia].
      * left. assert (1 <= a / b) by nia. nia.
      * right. left. rewrite Z.mod_small; lia.
Qed.

(** The greatest of some options, as a height or a largest element is. *)
Lemma options_sound option others :
  let greatest := fold_right Z.max option others in
  are_true (map (fun o => greatest - o) (option :: others)) /\
  one_is_true (map (fun o => [o - greatest]) (option :: others)).
Proof.
  cbv zeta. rewrite Forall_map, Exists_map.
  induction others as [|o others [All Reached]]; simpl; facts; [lia|].
  set (old := fold_right Z.max option others) in *. apply Forall_cons_iff in All as [? All]. split.
  - repeat split; try lia. revert All. apply Forall_impl. lia.
  - destruct (Z.max_spec o old) as [[_ ->]|[_ ->]]; [|lia]. revert Reached. facts. tauto.
Qed.

(** The variable that a scene makes for a maximum. All norms but logarithms are built from it. *)
Lemma greatest_sound a b : 0 <= b ->
  let g := Z.max a b in
  are_true [g; g - a; g - b] /\ one_is_true [[a - g]; [b - g; b - a - 1]] /\ Z.min a b = a + b - g.
Proof. cbv zeta. facts. lia. Qed.

Lemma log_sound e : are_true [Z.log2_up e; Z.max e 0 - Z.log2_up e] /\ Z.log2_up 1 = 0.
Proof.
  facts. pose proof (Z.log2_up_nonneg e). pose proof (log_below_argument e). now repeat split; try lia.
Qed.
