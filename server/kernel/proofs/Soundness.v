(** The theorems. Their statements rest on [rules/], and on [holds] in [model/Values.v]. *)

From Bllp Require Export IterationRulesSound Derivations.

Section Model.
Context `{Program} `{Prices} `{Watch}.

Lemma rules_sound declared depth : holds_below depth declared -> is_closed declared (valid depth).
Proof.
  constructor; auto using var_sound, abs_sound, app_sound, name_sound, mu_sound, global_sound,
    assumed_name_sound, generalize_sound, instantiate_sound, subsume_sound, literal_sound,
    operator_sound, undefined_sound, tick_sound, let_strict_sound, construct_sound, match_sound,
    open_variable_sound, count_down_sound, unroll_sound.
Qed.

Lemma closed_realizes declared depth t A d w K :
  holds_below depth declared -> derivable declared [] t A d w -> calls K <= depth ->
  realizes A K t [] (w + 0).
Proof. intros Below D Depth. now apply (D _ (rules_sound _ _ Below)). Qed.

(** Recursion: a call leaves one fewer to look at. *)
Lemma definition_sound declared : is_checked declared -> forall depth, holds_below depth declared.
Proof.
  intros Checked depth. induction depth as [|depth IH]; intros f A claim (t & d & w & B & D & L)%Checked;
    exists t; split; auto; intros K Depth; [lia|].
  apply realizes_more with (w + 0); [|lia]. eapply closed_realizes; eauto. lia.
Qed.

Lemma typed_is_safe t A w k :
  typed _ t A w -> stacks (A candidates) (World k 0) (Bottom true) 0 -> safe k (start t) w.
Proof.
  intros T Stack. destruct (T candidates) as (declared & d & Checked & D).
  pose proof (closed_realizes _ k _ _ _ _ (World k 0) (definition_sound _ Checked k) D (le_n _)) as R.
  apply (safe_weaken _ _ _ (R _ _ _ (later_refl _) Stack)); simpl; lia.
Qed.

End Model.

Section Theorems.
Context `{Program}.

Let unwatched : Watch := {| watched := false; accepted _ := True |}.

(** At any prices, no part of a run costs more than the weight, and the run does not get stuck. *)
Theorem weight_bounds_cost prices t A w fuel :
  typed prices t A w ->
  cost prices (fst (run fuel (start t))) <= w /\ snd (run fuel (start t)) <> Some Stuck.
Proof.
  intros T. apply (@typed_is_safe _ _ unwatched _ _ _ fuel) in T; [|now apply quiet_stacks].
  destruct (@safe_run _ _ unwatched fuel _ _ _ T (le_n _)) as [Cost Fine]. split; [auto|exact (Fine Stuck)].
Qed.

(** If a call costs something, the run ends. *)
Theorem run_ends prices t A w :
  typed prices t A w -> 0 < @charge prices OnCall ->
  exists fuel trace o, run fuel (start t) = (trace, Some o).
Proof.
  intros T Paid. apply (@typed_is_safe _ _ unwatched _ _ _ w) in T; [|now apply quiet_stacks].
  destruct (@safe_ends _ _ unwatched _ _ _ T Paid (le_n _)) as (fuel & trace & o & R & _). eauto.
Qed.

(** The value of a program of a data type is within the sizes and joints of that type. *)
Theorem value_fits_type prices t A w D fuel v :
  typed prices t A w -> A candidates = Value D ->
  snd (run fuel (start t)) = Some (Returned true v) -> holds D v.
Proof.
  set (watch := {| watched := true; accepted := holds D |}). intros T E R.
  apply (@typed_is_safe _ _ watch _ _ _ fuel) in T.
  - exact (proj2 (@safe_run _ _ watch fuel _ _ _ T (le_n _)) _ R eq_refl).
  - rewrite E. apply stacks_value. intros u V. eapply halts; [reflexivity|]. now intros _.
Qed.

(** What the kernel promises. It insists on a weight in [machine], and [prices] may be [machine]
    again, [steps], [ticks] or any other table. *)
Theorem soundness prices t A transitions w :
  typed machine t A transitions -> typed prices t A w ->
  exists fuel trace o, run fuel (start t) = (trace, Some o) /\ o <> Stuck /\ cost prices trace <= w /\
    forall D v, A candidates = Value D -> o = Returned true v -> holds D v.
Proof.
  intros Machine T. destruct (run_ends _ _ _ _ Machine (le_n _)) as (fuel & trace & o & R).
  destruct (weight_bounds_cost _ _ _ _ fuel T) as [Cost Fine]. rewrite R in *. simpl in *.
  exists fuel, trace, o. repeat split; [auto|congruence|auto|].
  intros D v E ->. apply (value_fits_type _ _ _ _ _ fuel _ T E). now rewrite R.
Qed.

End Theorems.
