(** Each rule of integers and data keeps judgements valid. *)

From Bllp Require Export Fields RulesSound.

Definition accepts (p : pattern) (v : value) :=
  match p with Any _ => True | Constructor d c _ => exists vs, v = Constructed d c vs end.

Lemma covers_sound `{Program} D patterns v :
  covers D patterns -> holds D v -> exists p, In p patterns /\ accepts p v.
Proof.
  intros [[x I]|(d & sizes & arguments & joints & -> & Each)]; [now exists (Any x)|].
  intros (c & vs & fields & _ & -> & Decl & _)%holds_fields.
  destruct (Each c) as [xs I]; [apply nth_error_Some; congruence|].
  exists (Constructor d c xs). simpl. eauto.
Qed.

Lemma select_sound v e arms :
  (exists p, In p (map fst arms) /\ accepts p v) ->
  exists t, (exists x, In (Any x, t) arms /\ select v arms e = Some (t, (x, Evaluated v) :: e)) \/
    exists d c xs vs, In (Constructor d c xs, t) arms /\ v = Constructed d c vs /\
      select v arms e = Some (t, bind_all Evaluated xs vs e).
Proof.
  intros (p & I & Fits). induction arms as [|[[d c xs|x] t] arms IH]; [easy| |simpl; eauto 6].
  assert ((exists vs, v = Constructed d c vs) \/
          In p (map fst arms) /\ select v ((Constructor d c xs, t) :: arms) e = select v arms e)
    as [[vs ->]|[Later ->]].
  { destruct I as [<-|I]; auto. destruct v as [|d' c' vs]; auto. simpl.
    destruct (Nat.eqb_spec d d'), (Nat.eqb_spec c c'); subst; eauto. }
  - exists t. right. exists d, c, xs, vs. simpl. rewrite !Nat.eqb_refl. auto.
  - destruct (IH Later) as (u & [(x & ? & ?)|(? & ? & ? & ? & ? & ? & ?)]); exists u; simpl; eauto 10.
Qed.

Section DataRulesSound.
Context `{Program} `{Prices} `{Watch}.
Variable depth : nat.

(** The cost of a frame moves into the world while its value is awaited. *)
Lemma await Γ t D d w K e v frame n :
  valid depth Γ t (Value D) d w -> calls K <= depth -> supplies Γ e K (needs d) v ->
  (forall result, holds D result -> fits_in K (Give result frame) n) ->
  fits_in K (Enter t e frame) (w + v + n).
Proof.
  intros V Depth S Frame. set (L := World (calls K) (n + reserve K)).
  assert (Run : fits_in L (Enter t e frame) (w + v + 0)).
  { apply (V K e v Depth S); [split; simpl; lia|]. now apply stacks_value. }
  apply (safe_weaken _ _ _ Run); simpl; lia.
Qed.

Lemma give_to D K s u v : stacks (Value D) K s u -> holds D v -> fits_in K (Give v s) 0.
Proof. intros S. now apply stacks_value with (1 := S). Qed.

Lemma holds_integer n : holds Int (Integer n).
Proof. exists 0. now exists n. Qed.

Lemma holds_boolean b : holds (Data 0 [] [] []) (boolean b).
Proof. apply (holds_constructed _ _ _ _ [] (fun _ => 0)); [now destruct b|easy|constructor]. Qed.

Lemma literal_sound : literal (valid depth).
Proof.
  intros Γ n. apply valid_intro. intros K e v s u _ _ Stack.
  transition_then (give_to _ _ _ _ _ Stack (holds_integer n)).
Qed.

Lemma operator_sound : operator (valid depth).
Proof.
  intros Γ o l r c d wl wr Left Right. apply valid_intro.
  intros K e v s u Depth (a & b & ? & Sl & Sr)%supplies_add Stack.
  eapply fits_in_step; [reflexivity|eapply await; [exact Left|auto|exact Sl|]|].
  - intros x [_ [m ->]].
    eapply fits_in_step; [reflexivity|eapply await; [exact Right|auto|exact Sr|]|reflexivity].
    intros y [_ [n ->]]. eapply fits_in_step; [reflexivity|apply (give_to _ _ _ _ _ Stack)|reflexivity].
    destruct o; (apply holds_integer || apply holds_boolean).
  - unfold price. lia.
Qed.

Lemma undefined_sound : undefined (valid depth).
Proof. intros Γ A. apply valid_intro. intros. now eapply halts. Qed.

Lemma tick_sound : tick (valid depth).
Proof.
  intros Γ t A d w V. apply valid_intro. intros K e v s u Depth S Stack.
  transition_then (valid_run _ _ _ _ _ _ _ _ _ _ _ V Depth S Stack).
Qed.

Lemma let_strict_sound : let_strict (valid depth).
Proof.
  intros Γ x t body D B c d w w' Bound Body. apply valid_intro.
  intros K e v s u Depth (a & b & ? & S & S')%supplies_add Stack.
  eapply fits_in_step; [reflexivity|eapply await; [exact Bound|auto|exact S|]|].
  - intros result V. eapply fits_in_step; [reflexivity| |reflexivity].
    eapply valid_run; [exact Body|auto|apply supplies_value; eauto|exact Stack].
  - unfold price. lia.
Qed.

Lemma fields_sound Γ ts Ds d w data c K e s :
  all_have (valid depth) Γ ts Ds d w -> calls K <= depth -> forall done v,
  supplies Γ e K (needs d) v ->
  (forall vs, Forall2 holds Ds vs -> fits_in K (Give (Constructed data c (done ++ vs)) s) 0) ->
  fits_in K (next_field data c done ts e s) (w + v + length ts * charge OnReturn).
Proof.
  intros All Depth. induction All as [|t ts D Ds d d' w w' V%has_sound _ IH]; intros done v S Finish.
  - specialize (Finish [] (Forall2_nil _)). rewrite app_nil_r in Finish.
    apply (fits_in_more _ _ _ _ Finish). lia.
  - apply supplies_add in S as (a & b & ? & S & S').
    eapply fits_in_more; [eapply await; [exact V|auto|exact S|]|].
    + intros result R. eapply fits_in_step; [reflexivity|apply (IH _ _ S')|reflexivity].
      intros vs Rest. rewrite <- app_assoc. apply Finish. now constructor.
    + simpl. lia.
Qed.

Lemma construct_sound : construct (valid depth).
Proof.
  intros Γ data c ts sizes arguments fields parts d w Decl Room All. apply valid_intro.
  intros K e v s u Depth S Stack.
  eapply fits_in_step; [reflexivity|eapply fields_sound; eauto|unfold price; lia].
  intros vs Fields. eapply give_to, holds_constructed; eauto.
Qed.

(** Whatever is supplied for [outer] and runs on its stacks, the same goes for [inner]. *)
Definition is_under (inner outer : join) :=
  type_below (join_type inner) (join_type outer) /\ join_weight inner <= join_weight outer /\
  forall x position, included (needs (export inner) x position) (needs (export outer) x position).

Lemma uses_within_sound uses limit :
  uses_within uses limit -> included (all_indices uses) (all_indices (listed limit)).
Proof.
  destruct limit as [[start m]|]; [|intros ->; apply included_nil].
  intros (n & G%gather_sound%included_permutation & L). apply (included_trans _ _ _ G).
  unfold listed. rewrite all_indices_one. now apply indices_prefix.
Qed.

Lemma join_below_sound j k : join_below j k -> is_under j k.
Proof.
  intros (S%subtype_sound & W & Uses). split; [|split]; auto. intros x position.
  specialize (Uses x position). unfold needs, export.
  destruct (join_uses j x position) as [[]|], (join_uses k x position) as [[]|]; try contradiction.
  - destruct Uses as [E L]. simpl in E, L. subst. unfold listed. rewrite !all_indices_one.
    now apply indices_prefix.
  - apply included_nil.
Qed.

(** [c] continues at some stack. It is within a join, on the environment [e] of [Γ]. *)
Definition keeps_to Γ e (c : stack -> configuration) (extra : nat) (j : join) :=
  forall K v s u, calls K <= depth -> supplies Γ e K (needs (export j)) v ->
    stacks (join_type j) K s u -> fits_in K (c s) (join_weight j + v + u + extra).

Lemma export_sound Γ e c extra j k : is_under j k -> keeps_to Γ e c extra j -> keeps_to Γ e c extra k.
Proof.
  intros (Sub & W & Uses) Keeps K v s u Depth S%(supplies_less _ _ _ _ _ _ Uses) [ω M].
  eapply fits_in_more; [apply (Keeps K v s u Depth S)|lia]. exists ω. eauto using meets_below.
Qed.

Lemma within_sound Γ t j :
  branch (valid depth) Γ t j -> valid depth Γ t (join_type j) (export j) (join_weight j).
Proof.
  intros (A & d & w & V & Sub & W & Uses) K e v Depth S.
  apply (realizes_subtype _ _ _ _ _ _ Sub), realizes_more with (w + v); [|lia]. apply V; auto.
  revert S. apply supplies_less. intros x position. apply uses_within_sound, Uses.
Qed.

Lemma open_sound D inside j v :
  open D inside j -> holds D v -> exists E inner, holds E v /\ inside E inner /\ is_under inner j.
Proof.
  intros [slots sums joined Sat Grows Inside] (exact & Slots & Keeps & V)%(holds_opened _ slots).
  do 2 eexists. split; [exact V|]. split; [apply Inside; auto|].
  apply (grows_below join_below is_under); auto using join_below_sound.
  - intros k. repeat split; auto using included_refl.
  - intros a b c (S1 & ? & ?) (S2 & ? & ?). split; [|split; [lia|eauto using included_trans]].
    intros ω K s. split; intros; now apply S1, S2.
  - clear Inside. induction Sat; constructor; auto. now apply Keeps.
Qed.

Lemma arms_sound Γ cases D j e v :
  arms (valid depth) Γ cases D j -> holds D v ->
  keeps_to Γ e (fun s => Give v (AwaitMatch cases e s)) (charge OnReturn) j.
Proof.
  intros (how & E & Named & Exhaustive & All) V0 K a s u Depth S Stack. rewrite Forall_forall in All.
  assert (V : holds E v) by (destruct Named as [->|(size & ? & ->)]; auto using holds_named_size).
  clear Named V0.
  destruct (select_sound v e cases)
    as (t & [(x & Arm%All & Select)|(d & c & xs & vs & Arm%All & -> & Select)]).
  - now apply (covers_sound E).
  - inversion Arm as [? ? ? Body%within_sound|]; subst.
    eapply fits_in_step; [simpl; now rewrite Select| |reflexivity].
    eapply valid_run; eauto using supplies_value.
  - inversion Arm as [|? sizes arguments joints ? fields ? ? Decl Split]; subst.
    apply holds_fields in V as (c' & vs' & fields' & parts & [= <- <-] & Decl' & Room & Fields).
    replace fields' with fields in * by congruence.
    destruct (split_sound _ _ _ _ _ Split Room) as (larger & Body%within_sound & Larger).
    eapply fits_in_step; [simpl; now rewrite Select| |reflexivity].
    eapply valid_run; eauto using supplies_values.
Qed.

Lemma match_sound : match_ (valid depth).
Proof.
  intros Γ t cases D d w j Scrutinee Arms. apply valid_intro.
  intros K e v s u Depth (a & b & ? & S & S')%supplies_add Stack.
  eapply fits_in_step; [reflexivity|eapply await; [exact Scrutinee|auto|exact S|]|].
  - intros result V.
    assert (Keeps : keeps_to Γ e (fun s => Give result (AwaitMatch cases e s)) (charge OnReturn) j).
    { destruct Arms as [Arms|Open]; [now apply (arms_sound _ _ D)|].
      destruct (open_sound _ _ _ _ Open V) as (E & outer & V' & (inner & Arms & Sub & W & Uses) & Under).
      apply (export_sound _ _ _ _ _ _ Under), export_sound with inner; [|now apply (arms_sound _ _ E)].
      split; [now apply subtype_sound|split; auto]. intros x position. apply uses_within_sound, Uses. }
    exact (Keeps _ _ _ _ Depth S' Stack).
  - unfold price. lia.
Qed.

Lemma open_variable_sound : open_variable (valid depth).
Proof.
  intros Γ x t D j B Open. apply valid_intro. intros K e v s u Depth S Stack.
  destruct (supplies_lookup _ _ _ _ _ _ _ S B) as ([|found|] & Found & V); try contradiction.
  destruct (open_sound _ _ _ _ Open V) as (E & inner & V' & Body%within_sound & Under).
  assert (Keeps : keeps_to Γ e (Enter t e) 0 inner).
  { intros L a s' b ? ? ?. rewrite Nat.add_0_r. eapply valid_run; eauto using supplies_rebind. }
  apply (fits_in_more _ _ _ _ (export_sound _ _ _ _ _ _ Under Keeps _ _ _ _ Depth S Stack)). lia.
Qed.

End DataRulesSound.
