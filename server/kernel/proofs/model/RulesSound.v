(** Each pure rule keeps judgements valid. *)

From Bllp Require Export Environments Instances.

(** Makes one transition, and leaves the rest of the run. *)
Ltac transition_then rest :=
  eapply fits_in_step; [|exact rest|];
    [simpl; try match goal with Found : lookup _ _ = _ |- _ => rewrite Found end; reflexivity
    |unfold price; lia].

Section RulesSound.
Context `{Program} `{Prices} `{Watch}.
Variable depth : nat.

Lemma subsume_sound : subsume (valid depth).
Proof. intros Γ t A B d w V Sub K e v Depth S. eapply realizes_subtype; eauto. Qed.

Lemma has_sound Γ t A d w : has (valid depth) Γ t A d w -> valid depth Γ t A d w.
Proof. intros (B & V & Sub). exact (subsume_sound _ _ _ _ _ _ V Sub). Qed.

Lemma var_sound : var (valid depth).
Proof.
  intros Γ x. split; [intros A at_ B|intros D B]; apply valid_intro; intros K e v s u Depth S Stack.
  - destruct (supplies_uses _ _ _ _ _ _ _ S B) as ([t e'| |] & Found & Serves); try contradiction.
    destruct Serves as (a & b & ? & R & _). transition_then (R K s u (later_refl K) Stack).
  - destruct (supplies_lookup _ _ _ _ _ _ _ S B) as ([|found|] & Found & V); try contradiction.
    transition_then (proj1 (stacks_value _ _ _ _) Stack _ V).
Qed.

Lemma abs_sound : abs (valid depth).
Proof.
  intros Γ x t p A B d w V%has_sound D. apply valid_intro.
  intros K e v s u Depth S [Q|(arg & e' & rest & a & b & -> & ? & Each & Stack)]%stacks_arrow.
  - destruct s; try discriminate. now eapply halts.
  - apply (discharge_sound (fun A => realizes A K arg e') _ _ _ _ D) in Each.
    apply (supplies_bind _ _ _ _ (Argument A) (Closure arg e') _ a) in S; auto.
    transition_then (valid_run _ _ _ _ _ _ _ _ _ _ _ V Depth S Stack).
Qed.

Lemma app_sound : app (valid depth).
Proof.
  intros Γ t arg p A B d w each weight all V Args R. apply valid_intro.
  intros K e v s u Depth (a & b & ? & S & Each%(supplies_repeated _ _ _ _ _ _ _ R))%supplies_add Stack.
  assert (Pushed : stacks (Arrow p A B) K (Push arg e s) (sum p weight + b + u)).
  { apply stacks_arrow. right. exists arg, e, s, (sum p weight + b), u. repeat split; auto.
    revert Each. apply afford_sum. intros i c I. now apply (has_sound _ _ _ _ _ (Args i I)). }
  transition_then (valid_run _ _ _ _ _ _ _ _ _ _ _ V Depth S Pushed).
Qed.

Lemma name_sound : name (valid depth).
Proof.
  intros Γ k t part whole uses d w B V Takes. apply valid_intro.
  intros K e v s u Depth (a & b & ? & S & Jump)%supplies_add [initial ->]%stacks_bot.
  destruct (supplies_uses _ _ _ _ _ _ _ Jump B) as ([| |s] & Found & Serves); try contradiction.
  destruct Serves as (ω & Shape & Offers).
  assert (Stack : stacks part K s b) by (exists ω; eapply takes_sound; eauto).
  transition_then (valid_run _ _ _ _ _ _ _ _ _ _ _ V Depth S Stack).
Qed.

Lemma mu_sound : mu (valid depth).
Proof.
  intros Γ a t A d w V D. apply valid_intro. intros K e v s u Depth S [ω M].
  apply (supplies_bind _ _ _ _ (Continuation A) (Captured s) _ u) in S.
  - transition_then (valid_run _ _ _ _ _ _ _ _ _ _ _ V Depth S (quiet_stacks _ _ _ 0 is_quiet_empty)).
  - exists ω. split; [apply M|now apply discharge_spine_sound].
Qed.

(** The signatures hold in the worlds that look at fewer calls. *)
Definition holds_below (declared : signatures) := forall f A w, declared f A w ->
  exists t, body f = Some t /\ forall K, calls K < depth -> realizes A K t [] w.

Lemma global_sound declared : holds_below declared -> global (valid depth) declared.
Proof.
  intros Below Γ f B. split.
  - intros A w (t & Body & R)%Below Instance. apply valid_intro. intros K e v s u Depth _ Stack.
    eapply moves; [simpl; now rewrite Body|unfold price; lia|]. simpl. intros Left.
    set (L := World (calls K - 1) (reserve K)).
    assert (KL : later K L) by (split; simpl; lia).
    assert (Run : fits_in L (Enter t [] s) (w + u)).
    { apply (instance_sound _ _ L _ _ _ Instance); eauto using stacks_later. apply R. simpl. lia. }
    apply (safe_weaken _ _ _ Run); unfold price; simpl; lia.
  - intros Assumed. apply valid_intro. intros. eapply halts; [simpl; now rewrite Assumed|easy].
Qed.

Lemma assumed_name_sound : assumed_name (valid depth).
Proof.
  intros Γ t A d w V. apply valid_intro. intros K e v s u Depth S [initial ->]%stacks_bot.
  transition_then (valid_run _ _ _ _ _ _ _ _ _ _ _ V Depth S (quiet_stacks _ _ _ 0 is_quiet_empty)).
Qed.

Lemma generalize_sound : generalize (valid depth).
Proof.
  intros Γ t d w. split; intros A V; apply valid_intro; intros K e v s u Depth S.
  - intros [X Stack]%stacks_forall. eapply valid_run; eauto.
  - intros [X Stack]%stacks_data_forall. eapply valid_run; eauto.
Qed.

Lemma instantiate_sound : instantiate (valid depth).
Proof. intros Γ t A B d w V Put K e v Depth S. eapply put_sound; eauto. Qed.

End RulesSound.
