(** Claims that pass are true of each run of the system, and no run goes on for ever. *)

From Bllp Require Export Upper.

Scheme runs_mutual := Minimality for runs Sort Prop with happen_mutual := Minimality for happen Sort Prop.
Combined Scheme runs_induction from runs_mutual, happen_mutual.

Section ClaimsSound.
Context `{Overflow} `{System} `{Claims}.
Hypothesis pass : claims_pass.

Definition is_allowed p inputs := all_hold (numbered inputs) (requires (claims p)).

Lemma in_scene p way before ρ :
  has_kinds (variables way) ρ -> is_allowed p (own_inputs ρ p) -> Forall (is_true ρ) before ->
  scene p way before ρ.
Proof. intros ? ? All. repeat split; auto. revert All. apply Forall_impl. now intros e []. Qed.

Lemma fact_sound p way e ρ :
  fact p way e -> scene p way (events way) ρ -> Forall (is_true ρ) (events way) ->
  let inputs := own_inputs ρ p in
  0 <= value_at (numbered (inputs ++ map (tally_at ρ) (outputs way) ++ norms_of (claims p) inputs)) e.
Proof.
  intros F (u & L & Goal)%F All. apply (lower_sound (natural_ceilings pass) _ _ All) in L.
  cbv zeta. rewrite Zle_Qle. exact (Qle_trans _ _ _ Goal L).
Qed.

Lemma ceiling_sound p way top ρ :
  ceiling p way top -> scene p way (events way) ρ -> Forall (is_true ρ) (events way) ->
  is_under_ceiling (own_inputs ρ p) (map (tally_at ρ) (outputs way)) top.
Proof.
  intros C (at_ & t & u & Output & E & U & Goal)%C All.
  apply (upper_sound (natural_ceilings pass) _ _ All) in U. unfold is_under_ceiling.
  replace (arity _) with (length (own_inputs ρ p)) in Output
    by (unfold own_inputs; now rewrite map_length, seq_length).
  rewrite Output, (numbered_output _ _ _ _ _ E). lra.
Qed.

Lemma in_range_sound p way before o ρ :
  up_to_overflow = false -> stays_in_range p way before o -> scene p way before ρ ->
  may_hold ρ o -> is_exact ρ o.
Proof.
  intros Wraps (e & Exact & Between) Scene May. apply May. right. exists e. split; auto. unfold in_range.
  enough (- (2 ^ 63 - 1) - 1 <= value_at ρ e <= 2 ^ 63 - 1) by lia. apply Between; [auto|lia|].
  intros x _ Range%(proj1 Scene). specialize (Range Wraps). unfold in_range in Range. lia.
Qed.

(** By induction on the run: an obligation assumes only the claims of calls that have ended. *)
Lemma runs_and_events :
  (forall p inputs exit outs, runs p inputs exit outs -> is_allowed p inputs ->
     has_kinds (kinds (procedures p)) (numbered (inputs ++ outs)) /\ is_kept (claims p) inputs exit outs) /\
  (forall ρ before, happen ρ before -> forall p way after,
     In way (paths (procedures p)) -> events way = before ++ after -> has_kinds (variables way) ρ ->
     is_allowed p (own_inputs ρ p) -> Forall (is_true ρ) before).
Proof.
  apply runs_induction; auto.
  1: { intros p way ρ Way Kinds _ IH ? Allowed. split; auto.
       specialize (IH p way [] Way (eq_sym (app_nil_r _)) Kinds Allowed).
       destruct (each_end pass _ _ Way) as [Facts Ceilings].
       split; [revert Facts|revert Ceilings]; apply Forall_impl; intros;
         [apply fact_sound|apply ceiling_sound]; auto using in_scene. }
  all: intros ρ before e _ IH; intros until after; rewrite <- app_assoc; intros Way Events Kinds Allowed.
  all: specialize (IH _ _ _ Way Events Kinds Allowed);
    pose proof (in_scene _ _ _ _ Kinds Allowed IH) as Scene.
  all: apply Forall_app; split; auto; constructor; auto.
  1-2: now split.
  - split; [|easy]. intros Cited.
    pose proof (each_operation pass _ _ _ _ _ Way Events Cited) as Checked.
    destruct up_to_overflow eqn:Mode; [|eauto using in_range_sound].
    match goal with May : may_hold _ _ |- _ => apply May end. left. now rewrite Mode.
  - destruct (each_call pass _ _ _ _ _ Way Events) as [Require _].
    match goal with Callee : is_allowed _ _ -> _ |- _ =>
      destruct (Callee (Require _ Scene)) as (? & ? & ?) end.
    split; auto. now intros ? [= <-].
Qed.

Theorem claims_sound p inputs exit outs :
  runs p inputs exit outs -> is_allowed p inputs -> is_kept (claims p) inputs exit outs.
Proof. intros R A. now apply runs_and_events. Qed.

Lemma require_sound inner outer :
  is_made inner outer -> is_allowed (fst outer) (snd outer) -> is_allowed (fst inner) (snd inner).
Proof.
  intros [p way ρ before c after Way Events Kinds Happen] Allowed.
  apply (each_call pass _ _ _ _ _ Way Events), in_scene; auto. eapply runs_and_events; eauto.
Qed.

Definition rank_of (c : nat * list Z) := bound_at (snd c) (rank (claims (fst c))).

Lemma descend_sound inner outer :
  is_made inner outer -> is_allowed (fst outer) (snd outer) ->
  (level (claims (fst inner)) < level (claims (fst outer)))%nat \/
  level (claims (fst inner)) = level (claims (fst outer)) /\ (rank_of inner <= rank_of outer - 1)%Q.
Proof.
  intros [p way ρ before c after Way Events Kinds Happen] Allowed.
  pose proof (proj2 runs_and_events _ _ Happen _ _ _ Way Events Kinds Allowed) as All.
  destruct (each_call pass _ _ _ _ _ Way Events) as [_ [|[? Descend]]]; [auto|right; split; auto].
  destruct (Descend ρ) as (u & U & Goal); [now apply in_scene|].
  apply (passed_sound (natural_ceilings pass) _ _ All) in U; [|apply pass]. unfold rank_of. simpl. lra.
Qed.

(** No call that keeps its precondition starts an endless chain of calls. *)
Theorem ends_sound c : is_allowed (fst c) (snd c) -> Acc is_made c.
Proof.
  remember (level (claims (fst c))) as l eqn:Level. revert c Level.
  induction l as [l Lower] using lt_wf_ind. intros c.
  assert (Top : exists n, (rank_of c < Z.of_nat n)%Q).
  { exists (Z.to_nat (Qfloor (rank_of c) + 1)). apply (Qlt_le_trans _ _ _ (Qlt_floor _)), whole_le. lia. }
  destruct Top as [n Top]. revert c Top. induction n as [|n IH]; intros c Top -> Allowed.
  - destruct (Qlt_not_le _ _ Top). exact (bound_natural _ _ (natural_ranks pass _)).
  - constructor. intros inner Made. pose proof (require_sound _ _ Made Allowed).
    destruct (descend_sound _ _ Made Allowed) as [|[]]; [eauto|]. apply IH; auto.
    rewrite Nat2Z.inj_succ, <- Z.add_1_r, inject_Z_plus in Top. unfold inject_Z at 2 in Top. lra.
Qed.

End ClaimsSound.
