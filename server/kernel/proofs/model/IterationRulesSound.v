(** The rules for Church numerals keep judgements valid. Each chooses a candidate for the atom
    whose stacks are those of several types. *)

From Bllp Require Export DataRulesSound IterationRules.

Lemma afford_reflect (P : nat -> nat -> Prop) n w :
  afford P (seq 0 n) w -> afford (fun i => P (n - S i)) (seq 0 n) w.
Proof.
  intros A. apply afford_map. revert A. apply afford_permutation. clear.
  induction n; auto. rewrite seq_S at 1. simpl. rewrite <- seq_shift, map_map, Nat.sub_0_r.
  rewrite Permutation_app_comm. now constructor.
Qed.

Section IterationRulesSound.
Context `{Program} `{Prices} `{Watch}.
Variable depth : nat.

Section Levels.
(** The types at each level. A stack of one is a stack of the atom at that level and below. *)
Variable level : nat -> type -> Prop.

Definition reaches (i : nat) K s w := exists k A, i <= k /\ level k A /\ stacks A K s w.

Definition view_of_levels : view.
Proof.
  refine {| free _ _ _ := True; paid p := reaches (nth 0 p 0) |}; auto.
  intros p q K L s w B%(below_nth _ _ 0) KL (k & A & ? & ? & ?). exists k, A.
  repeat split; [lia|auto|eauto using stacks_later].
Defined.

Definition levels : atom := fun V => V = view_of_levels.

Lemma levels_intro i A K s w : level i A -> stacks A K s w -> stacks (at_level levels i) K s w.
Proof.
  intros Level S. exists (Witness [] [] view_of_levels). unfold meets. simpl.
  destruct (is_quiet s); repeat split. share w 0. split; auto. now exists i, A.
Qed.

Lemma levels_labelled i r A B K s w :
  level i A -> label r (fun _ => A) B -> stacks B K s w -> stacks (Atom levels r (fun _ => [i])) K s w.
Proof.
  intros Level Sum [ω M]. apply (label_sound _ _ _ Sum ω K s) in M; [|apply M].
  exists (Witness [] [] view_of_levels). unfold meets. simpl. destruct (is_quiet s); repeat split.
  revert M. apply afford_impl. intros _ a _ M. exists i, A. unfold stacks. eauto.
Qed.

Lemma levels_elim i A K s w : level i A -> stacks (at_level levels i) K s w -> reaches i K s w.
Proof.
  intros Level (ω & S & E). simpl in S, E. destruct (is_quiet s) eqn:Q.
  - exists i, A. auto using quiet_stacks.
  - destruct S as [V _], E as (a & b & ? & P & _). rewrite V in P.
    destruct P as (k & B & ? & ? & ω' & M). exists k, B. repeat split; auto.
    exists ω'. apply (meets_later _ _ _ _ _ _ _ M); auto. lia.
Qed.

(** The stacks of [A] are among those of the types [T B], for [B] at level [i] or above. *)
Definition among (i : nat) (A : type) (T : type -> type) :=
  forall K s w, stacks A K s w -> exists k B, i <= k /\ level k B /\ stacks (T B) K s w.

Lemma among_arrow i some p (X Y : type) A T :
  level i some -> (forall K s w, stacks Y K s w -> stacks X K s w) -> among i A T ->
  among i (Arrow p (fun _ => X) A) (fun B => Arrow p (fun _ => Y) (T B)).
Proof.
  intros Level YX Rest K s w [Q|(t & e & rest & a & b & -> & ? & Each & S%Rest)]%stacks_arrow.
  - exists i, some. auto using quiet_stacks.
  - destruct S as (k & B & ? & ? & ?). exists k, B. repeat split; auto.
    apply stacks_arrow. right. exists t, e, rest, a, b. repeat split; auto.
    revert Each. apply afford_impl. intros _ c _ R L s v KL S. apply R; auto.
Qed.

Lemma among_arrows i some inputs A T :
  level i some -> among i A T -> among i (arrows_to A inputs) (fun B => arrows_to (T B) inputs).
Proof. intros Level Rest. induction inputs; auto. simpl. now apply among_arrow with some. Qed.

(** A step has its type at the atom if it goes from level [i] to each type at a higher level. *)
Lemma step_realizes c i from some K t e w :
  level i from -> level (S i) some ->
  (forall k to, S i <= k -> level k to -> realizes (step_type c from to) K t e w) ->
  realizes (step_type c (at_level levels i) (at_level levels (S i))) K t e w.
Proof.
  intros From Some Each L s v KL Stack.
  assert (Among : among (S i) (step_type c (at_level levels i) (at_level levels (S i))) (step_type c from)).
  { apply among_arrows with some; auto. apply among_arrow with some; eauto using levels_intro.
    apply (among_arrows _ some _ _ (fun B => B)); auto. intros ? ? ?. now apply levels_elim with some. }
  destruct (Among _ _ _ Stack) as (k & B & ? & ? & ?). eapply Each; eauto.
Qed.

Lemma base_realizes some K t e w :
  level 0 some -> (forall k A, level k A -> realizes A K t e w) -> realizes (at_level levels 0) K t e w.
Proof.
  intros Some Each L s v KL (k & A & _ & ? & ?)%(levels_elim _ _ _ _ _ Some). eapply Each; eauto.
Qed.

End Levels.

Lemma push_stacks p A B K t e s a b :
  afford (fun i => realizes (A i) K t e) (seq 0 p) a -> stacks B K s b ->
  stacks (Arrow p A B) K (Push t e s) (a + b).
Proof. intros. apply stacks_arrow. right. exists t, e, s, a, b. auto. Qed.

Lemma arrow_stacks_impl p A A' B B' K :
  (forall t e a, afford (fun i => realizes (A i) K t e) (seq 0 p) a ->
     afford (fun i => realizes (A' i) K t e) (seq 0 p) a) ->
  (forall s w, stacks B K s w -> stacks B' K s w) ->
  forall s w, stacks (Arrow p A B) K s w -> stacks (Arrow p A' B') K s w.
Proof.
  intros Args Rest s w. rewrite !stacks_arrow.
  intros [Q|(t & e & rest & a & b & ? & ? & ? & ?)]; [auto|right]. exists t, e, rest, a, b. auto.
Qed.

Lemma falls F : (forall j, subtype (F (S j)) (F j)) -> forall j k, j <= k -> type_below (F k) (F j).
Proof.
  intros Step j k L. induction L as [|k _ IH]; [now split|].
  pose proof (subtype_sound _ _ (Step k)) as Next. intros ω K s. split; intros; now apply Next, IH.
Qed.

Lemma arrows_below inputs A B : type_below A B -> type_below (arrows_to A inputs) (arrows_to B inputs).
Proof.
  intros Rest. induction inputs as [|input inputs IH]; auto. intros ω K s. simpl.
  destruct (is_quiet s); [tauto|]. destruct s; simpl; try tauto. split; [apply IH|].
  intros w (a & b & ? & ? & ?). share a b. split; [auto|now apply IH].
Qed.

Lemma count_down_sound : count_down (valid depth).
Proof.
  intros Γ t c n F B d w V%has_sound Falls Sum K e v Depth Env L s u KL Stack. apply (V K e v Depth Env); auto.
  set (level k A := A = F (n - k)). apply stacks_forall. exists (levels level).
  assert (Steps : forall t e a,
    afford (fun j => realizes (step_type c (F (S j)) (F j)) L t e) (seq 0 n) a ->
    afford (fun i => realizes (step_type c (at_level (levels level) i)
      (at_level (levels level) (S i))) L t e) (seq 0 n) a).
  { intros t' e' a A%afford_reflect. revert A. apply afford_impl. intros i b I%in_seq R.
    eapply step_realizes; try reflexivity. intros k to ? ->.
    replace (S (n - S i)) with (n - i) in R by lia. revert R.
    apply realizes_below, arrows_below, (arrows_below [(1, F (n - i))]), arrows_below, falls; auto. lia. }
  assert (Base : forall t e a, afford (fun _ : nat => realizes (F n) L t e) (seq 0 1) a ->
    afford (fun _ : nat => realizes (at_level (levels level) 0) L t e) (seq 0 1) a).
  { intros t' e' a. apply afford_impl. intros _ b _ R. eapply base_realizes; [reflexivity|].
    intros k A ->. revert R. apply realizes_below, falls; auto. lia. }
  assert (Result : forall s w, stacks B L s w -> stacks (Atom (levels level) (returns c) (fun _ => [n])) L s w).
  { intros s' w'. apply levels_labelled with (2 := Sum). unfold level. now rewrite Nat.sub_diag. }
  revert Stack. unfold spine_type.
  destruct (is_base_first c); (apply arrow_stacks_impl; [auto|now apply arrow_stacks_impl]).
Qed.

Lemma joins_sound Γ t A j K e v :
  joins (valid depth) Γ t A j -> calls K <= depth -> supplies Γ e K (needs (export j)) v ->
  realizes A K t e (join_weight j + v).
Proof. intros V%within_sound. apply V. Qed.

Lemma unroll_sound : unroll (valid depth).
Proof.
  intros Γ t u b c n F R B d w step base all V%has_sound Alone Base Outermost Inner Rounds Sum.
  apply valid_intro. intros K e v s x Depth (v' & vu & ? & Env & Each)%supplies_add Stack.
  apply supplies_add in Env as (vt & vb & ? & Env & Sb).
  set (level k A := A = R \/ A = F k). set (X := at_level (levels level)).
  assert (Steps : afford (fun i => realizes (step_type c (X i) (X (S i))) K u e) (seq 0 n)
    (sum n (fun i => join_weight (step i)) + vu)).
  { apply (supplies_repeated _ _ _ _ _ _ _ Rounds) in Each. revert Each. apply afford_sum.
    intros i a I Si. apply step_realizes with (F i) R; [now right|now left|].
    intros k to ? [->| ->]; [|replace k with (S i + (k - S i)) by lia];
      eapply joins_sound; eauto. }
  assert (First : afford (fun _ : nat => realizes (X 0) K b e) (seq 0 1) (join_weight base + vb)).
  { share (join_weight base + vb) 0. split; [|easy]. apply base_realizes with R; [now left|].
    intros k A [->| ->]; eapply joins_sound; eauto. }
  apply (levels_labelled level n _ R _ _ _ _ (or_introl eq_refl) Sum) in Stack.
  unfold iterated. unfold church_type, spine_type in V. destruct (is_base_first c);
    (eapply fits_in_step; [reflexivity|eapply fits_in_step; [reflexivity| |reflexivity]|];
      [eapply (valid_run _ _ _ _ _ _ _ _ _ _ _ V Depth Env), stacks_forall; exists (levels level)|]).
  - exact (push_stacks _ _ _ _ _ _ _ _ _ First (push_stacks _ _ _ _ _ _ _ _ _ Steps Stack)).
  - unfold price. lia.
  - exact (push_stacks _ _ _ _ _ _ _ _ _ Steps (push_stacks _ _ _ _ _ _ _ _ _ First Stack)).
  - unfold price. lia.
Qed.

End IterationRulesSound.
