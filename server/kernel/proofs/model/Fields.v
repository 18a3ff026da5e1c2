(** Building a value, taking it apart, and opening its sizes. *)

From Bllp Require Export Values.

Lemma field_induction (P : field -> Prop) :
  P FieldInt -> (forall i, P (FieldParameter i)) -> (forall d, P (FieldMember d)) ->
  (forall d ss fs, (forall i, P (nth i fs FieldInt)) -> P (FieldData d ss fs)) -> forall f, P f.
Proof.
  intros I Pa M D. fix IH 1. intros [|i|d|d ss fs]; [apply I|apply Pa|apply M|apply D].
  induction fs as [|f fs IHfs]; intros [|i]; simpl; [apply I|apply I|apply IH|apply IHfs].
Qed.

Lemma Forall2_numbered {T U} (R : T -> U -> Prop) f default l : forall start n,
  Forall2 R (map f (seq start n)) l <->
  length l = n /\ forall i, i < n -> R (f (start + i)) (nth i l default).
Proof.
  induction l as [|y l IH]; intros start [|n]; simpl; split; try (now inversion 1); auto.
  - inversion 1 as [|? ? ? ? Hd Rest]; subst. apply IH in Rest as [<- Tl]. split; auto.
    intros [|i] L; [now rewrite Nat.add_0_r|]. rewrite Nat.add_succ_r. apply Tl. lia.
  - intros [Len All]. constructor; [rewrite <- (Nat.add_0_r start); apply (All 0); lia|].
    apply IH. split; [lia|]. intros i L. simpl. rewrite <- Nat.add_succ_r. apply (All (S i)). lia.
Qed.

Lemma length_update {T} (f : T -> T) l i : length (update i f l) = length l.
Proof. revert i. induction l; intros [|i]; simpl; auto. Qed.

Lemma nth_update {T} (f : T -> T) default l i j :
  nth j (update i f l) default = nth j l default \/
  j = i /\ nth j (update i f l) default = f (nth j l default).
Proof.
  revert i j. induction l; intros [|i] [|j]; simpl; auto. destruct (IHl i j) as [|[]]; auto.
Qed.

Section Fields.
Context `{Program}.

Definition plain d sizes arguments :=
  fits d (fun i => nth i sizes 0) (fun i => holds (nth i arguments Int)).

Lemma holds_plain d sizes arguments joints v :
  holds (Data d sizes arguments joints) v -> plain d sizes arguments v.
Proof.
  intros [k (e & _ & M & _)%sized_data]. apply (fits_weaken _ _ _ _ M); [lia|].
  intros i u S. eexists. exact S.
Qed.

Lemma plain_holds d sizes arguments v :
  plain d sizes arguments v -> holds (Data d sizes arguments []) v.
Proof.
  intros P. exists (nth 0 sizes 0). apply sized_data.
  exists (fun i => if i <? length sizes then nth i sizes 0
                   else largest (nth (i - length sizes) arguments Int)).
  repeat split; [lia| |auto]. apply (fits_weaken _ _ _ _ P).
  - intros i. destruct (Nat.ltb_spec i (length sizes)); [|rewrite (nth_overflow sizes)]; lia.
  - intros i u [k S]. destruct (Nat.ltb_spec (length sizes + i) (length sizes)); [lia|].
    replace (length sizes + i - length sizes) with i by lia. apply (sized_capped _ _ _ S).
Qed.

Lemma field_type_sound sizes arguments part f : forall v,
  fills (fun i => nth i sizes 0) (fun i => holds (nth i arguments Int)) part f v <->
  holds (field_type sizes arguments part f) v.
Proof.
  assert (Tail : forall i, nth i (part :: tl sizes) 0 = if i =? 0 then part else nth i sizes 0).
  { intros [|i]; auto. now destruct sizes, i. }
  pose proof (fun fs i => map_nth (field_type sizes arguments part) fs FieldInt i) as Nth.
  induction f as [|i|d|d ss fs IH] using field_induction; intros v; simpl in Nth |- *; split.
  - inversion 1. exists 0. now eexists.
  - intros [_ [n ->]]. constructor.
  - now inversion 1.
  - now constructor.
  - inversion 1 as [| |? ? ? ? ? F|]; subst. apply plain_holds, (fits_weaken _ _ _ _ F); auto.
    intros i. now rewrite Tail.
  - intros F%holds_plain. constructor. apply (fits_weaken _ _ _ _ F); auto.
    intros i. now rewrite Tail.
  - inversion 1 as [| | |? ? ? ? ? ? ? ? F Inner]; subst.
    apply plain_holds, (fits_weaken _ _ _ _ F); auto. intros i u I. rewrite Nth. now apply IH, Inner.
  - intros F%holds_plain. eapply fills_data; [exact F|]. intros i u. simpl. rewrite Nth. apply IH.
Qed.

Lemma holds_constructed d c sizes arguments fields parts vs :
  nth_error (constructors d) c = Some fields ->
  (existsb is_recursive fields = true -> one_more_than fields parts <= nth 0 sizes 0) ->
  Forall2 holds (field_types sizes arguments fields parts) vs ->
  holds (Data d sizes arguments []) (Constructed d c vs).
Proof.
  intros Decl Room [Len All]%(Forall2_numbered _ _ (Integer 0)). apply plain_holds.
  econstructor; eauto. intros i L. now apply field_type_sound, All.
Qed.

Lemma holds_fields d sizes arguments joints v :
  holds (Data d sizes arguments joints) v ->
  exists c vs fields parts, v = Constructed d c vs /\ nth_error (constructors d) c = Some fields /\
    (existsb is_recursive fields = true -> one_more_than fields parts <= nth 0 sizes 0) /\
    forall larger, (forall i, part_of fields parts i <= part_of fields larger i) ->
      Forall2 holds (field_types sizes arguments fields larger) vs.
Proof.
  intros P%holds_plain. inversion P as [? ? ? c fields parts vs Decl Len Room All]; subst.
  exists c, vs, fields, parts. repeat split; auto. intros larger L.
  apply (Forall2_numbered _ _ (Integer 0)). split; auto. intros i I.
  apply field_type_sound, (fills_weaken _ _ _ _ _ (All i I)); auto.
Qed.

Lemma recursive_field fields i :
  is_recursive (nth i fields FieldInt) = true -> i < length fields /\ existsb is_recursive fields = true.
Proof.
  intros R. destruct (Nat.lt_ge_cases i (length fields)); [|now rewrite nth_overflow in R].
  split; auto. apply existsb_exists. eauto using nth_In.
Qed.

(** An arm is checked at sizes that are no smaller than those of the actual fields. *)
Lemma split_sound how size fields parts check :
  split how size fields check ->
  (existsb is_recursive fields = true -> one_more_than fields parts <= size) ->
  exists larger, check larger /\ forall i, part_of fields parts i <= part_of fields larger i.
Proof.
  unfold split, one_more_than. destruct (existsb is_recursive fields) eqn:R; [destruct how as [q|]|].
  - intros [L C] Room. specialize (Room eq_refl). eexists. split; [exact C|]. intros i.
    pose proof (term_le_sum (length fields) (part_of fields parts) i) as T.
    unfold part_of at 1 in T. unfold part_of.
    destruct (is_recursive _) eqn:F; auto. apply recursive_field in F. lia.
  - intros C Room. specialize (Room eq_refl).
    apply existsb_exists in R as (f & (at_ & L & <-)%(In_nth _ _ FieldInt) & R).
    set (slack := size - 1 - sum (length fields) (part_of fields parts)).
    exists (fun i => if i =? at_ then parts i + slack else parts i). split.
    + apply C. rewrite (sum_bump _ (part_of fields parts) _ at_ slack); [lia|auto| |]; unfold part_of.
      * now rewrite R, Nat.eqb_refl.
      * now intros j ->%Nat.eqb_neq.
    + intros i. unfold part_of. destruct (is_recursive (nth i _ _)), (i =? at_); lia.
  - intros C _. eexists. split; [exact C|]. intros i. unfold part_of.
    destruct (is_recursive _) eqn:F; auto. apply recursive_field in F as []. congruence.
Qed.

Lemma sized_with_first D k v : sized D k v -> sized (with_first k D) k v.
Proof.
  destruct D as [| |d [|p sizes] arguments joints]; auto. intros (e & L & F & _).
  exists e. repeat split; [simpl; lia| |auto]. apply (fits_weaken _ _ _ _ F); auto.
  intros [|i]; simpl in *; lia.
Qed.

Lemma measures_with_slot D exact i v : measures D exact v -> measures (with_slot D i (exact i)) exact v.
Proof.
  destruct D as [| |d sizes arguments joints]; auto. simpl. intros M.
  destruct (Nat.ltb_spec i (length sizes)); apply (fits_weaken _ _ _ _ M); auto.
  - intros j. destruct (nth_update (fun _ => exact i) 0 sizes i j) as [->|[-> ->]]; lia.
  - now rewrite length_update.
  - intros j u S.
    destruct (nth_update (with_first (exact i)) Int arguments (i - length sizes) j) as [->|[E ->]]; auto.
    replace (length sizes + j) with i in * by lia. now apply sized_with_first.
Qed.

Lemma holds_with_slot D exact i v : measures D exact v -> holds (with_slot D i (exact i)) v.
Proof.
  intros M%(measures_with_slot _ _ i). destruct D; auto. simpl with_slot in *.
  destruct (i <? _); eexists; apply sized_data; exists exact; auto.
Qed.

Lemma holds_named_size D size v : slot D 0 = Some size -> holds D v -> holds (with_slot D 0 size) v.
Proof.
  destruct D as [| |d [|p sizes] arguments joints]; try discriminate; simpl; intros E P%holds_plain.
  - apply plain_holds, (fits_weaken _ _ _ _ P); auto. destruct arguments as [|D ?]; auto.
    intros [|i] u; simpl in *; auto. destruct D as [| |? [|q ?] ? ?]; try discriminate.
    injection E as ->. now intros ?%holds_plain%plain_holds.
  - injection E as ->. now apply plain_holds.
Qed.

(** A value has exact sizes at which it can be opened, and they keep the joints. *)
Lemma holds_opened D slots v :
  holds D v ->
  exists exact, (forall i p, slot D i = Some p -> exact i <= p) /\
    (forall j, satisfies D j -> keeps exact j) /\
    holds (fold_left (fun E i => with_slot E i (exact i)) slots D) v.
Proof.
  intros V. assert (exists exact, measures D exact v /\ (forall i p, slot D i = Some p -> exact i <= p) /\
    forall j, satisfies D j -> keeps exact j) as (exact & M & Slots & Keeps).
  { destruct D; [| |destruct V as [k (e & _ & R)%exact_sizes]; eauto];
      exists (fun _ => 0); repeat split; auto with arith;
      intros j; apply satisfies_sound; simpl; auto with arith. }
  exists exact. repeat split; auto. clear Slots Keeps. revert D V M.
  induction slots; simpl; auto using holds_with_slot, measures_with_slot.
Qed.

End Fields.
