(** The rules can be applied to derivations: each uses its judgement only in premises. *)

From Bllp Require Export Derivations.

Section Closure.
Context `{Atoms} `{Program} `{Prices}.

Section Premises.
Variables I J : judgement.
Hypothesis weaker : forall Γ t A d w, I Γ t A d w -> J Γ t A d w.

Lemma has_weaken Γ t A d w : has I Γ t A d w -> has J Γ t A d w.
Proof. intros (B & ? & ?). exists B. auto. Qed.

Lemma all_have_weaken Γ ts Ds d w : all_have I Γ ts Ds d w -> all_have J Γ ts Ds d w.
Proof. induction 1; constructor; auto using has_weaken. Qed.

Lemma branch_weaken Γ t j : branch I Γ t j -> branch J Γ t j.
Proof. intros (A & d & w & ? & ?). exists A, d, w. auto. Qed.

Lemma arms_weaken Γ cases D j : arms I Γ cases D j -> arms J Γ cases D j.
Proof.
  intros (how & E & ? & ? & All). exists how, E. repeat split; auto. revert All. apply Forall_impl.
  intros ? [|? ? ? ? ? fields ? ? ? Split]; econstructor; eauto using branch_weaken.
  unfold DataRules.split in *. destruct (existsb _ _), how; intuition auto using branch_weaken.
Qed.

End Premises.

Lemma open_weaken D (P Q : data_type -> join -> Prop) j :
  open D P j -> (forall E k, P E k -> Q E k) -> open D Q j.
Proof. intros [slots] PQ. apply opening with slots; auto. Qed.

Theorem derivable_is_closed declared : is_closed declared (derivable declared).
Proof.
  assert (Least : forall J, is_closed declared J ->
    forall Γ t A d w, derivable declared Γ t A d w -> J Γ t A d w).
  { intros J rules Γ t A d w D. exact (D J rules). }
  constructor; hnf; intros; try split; intros; intros J rules; specialize (Least J rules).
  1-2: now apply (by_var _ _ rules).
  5: eapply (by_global _ _ rules); eauto.
  5: now apply (by_global _ _ rules).
  6-7: apply (by_generalize _ _ rules); auto.
  - eapply (by_abs _ _ rules); eauto using has_weaken.
  - eapply (by_app _ _ rules); eauto using has_weaken.
  - eapply (by_name _ _ rules); eauto.
  - eapply (by_mu _ _ rules); eauto.
  - eapply (by_assumed_name _ _ rules); eauto.
  - eapply (by_instantiate _ _ rules); eauto.
  - eapply (by_subsume _ _ rules); eauto.
  - apply (by_literal _ _ rules).
  - apply (by_operator _ _ rules); auto.
  - apply (by_undefined _ _ rules).
  - apply (by_tick _ _ rules); auto.
  - eapply (by_let_strict _ _ rules); eauto.
  - eapply (by_construct _ _ rules); eauto using all_have_weaken.
  - eapply (by_match _ _ rules); eauto.
    match goal with Cases : _ \/ _ |- _ => destruct Cases end; [eauto using arms_weaken|right].
    eapply open_weaken; eauto. intros E k (inner & ? & ?). eauto using arms_weaken.
  - eapply (by_open_variable _ _ rules); eauto. eapply open_weaken; eauto.
    intros E k. now apply branch_weaken.
  - eapply (by_count_down _ _ rules); eauto using has_weaken.
  - eapply (by_unroll _ _ rules) with (F := F) (R := R); unfold joins in *; eauto using has_weaken, branch_weaken.
Qed.

End Closure.
