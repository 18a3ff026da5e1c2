(** The values of a data type: what its sizes and joints say. *)

From Bllp Require Export Candidates DataRules.

Section Values.
Context `{Program}.

(** [fits d sizes arguments v]: a value of the declared type [d], within these sizes. *)
Inductive fits : nat -> (nat -> nat) -> (nat -> value -> Prop) -> value -> Prop :=
| fits_constructor d sizes arguments c fields parts vs :
    nth_error (constructors d) c = Some fields -> length vs = length fields ->
    (existsb is_recursive fields = true -> one_more_than fields parts <= sizes 0) ->
    (forall i, i < length fields ->
       fills sizes arguments (part_of fields parts i) (nth i fields FieldInt) (nth i vs (Integer 0))) ->
    fits d sizes arguments (Constructed d c vs)

with fills : (nat -> nat) -> (nat -> value -> Prop) -> nat -> field -> value -> Prop :=
| fills_int sizes arguments part n : fills sizes arguments part FieldInt (Integer n)
| fills_parameter sizes (arguments : nat -> value -> Prop) part i v :
    arguments i v -> fills sizes arguments part (FieldParameter i) v
| fills_member sizes arguments part d v :
    fits d (fun i => if i =? 0 then part else sizes i) arguments v ->
    fills sizes arguments part (FieldMember d) v
| fills_data sizes arguments part d ss fs inner v :
    fits d (fun i => nth i (map (size_of sizes part) ss) 0) inner v ->
    (forall i u, inner i u -> fills sizes arguments part (nth i fs FieldInt) u) ->
    fills sizes arguments part (FieldData d ss fs) v.

Scheme fits_mutual := Minimality for fits Sort Prop with fills_mutual := Minimality for fills Sort Prop.
Combined Scheme fits_fills from fits_mutual, fills_mutual.

Definition is_integer (_ : nat) (v : value) := exists n, v = Integer n.

(** [sized D k v]: [v] has type [D], and its first size is at most [k]. One choice of [exact]
    sizes for the slots must keep all the joints. *)
Fixpoint sized (D : data_type) : nat -> value -> Prop :=
  match D with
  | Int => is_integer
  | DataAtom X sizes => members X sizes
  | Data d sizes arguments joints => fun k v => exists exact,
      min (exact 0) (nth 0 sizes 0) <= k /\
      fits d (fun i => min (exact i) (nth i sizes 0))
        (fun i => nth i (map sized arguments) is_integer (exact (length sizes + i))) v /\
      Forall (fun j => weighted j exact <= bound j) joints
  end.

Definition holds (D : data_type) (v : value) := exists k, sized D k v.

Lemma fits_fills_weaken :
  (forall d p P v, fits d p P v -> forall q (Q : nat -> value -> Prop),
     (forall i, p i <= q i) -> (forall i u, P i u -> Q i u) -> fits d q Q v) /\
  (forall p P m f v, fills p P m f v -> forall q (Q : nat -> value -> Prop) n,
     (forall i, p i <= q i) -> (forall i u, P i u -> Q i u) -> m <= n -> fills q Q n f v).
Proof.
  apply fits_fills.
  - intros d p P c fields parts vs ? ? Room _ IH q Q L I. econstructor; eauto.
    intros R%Room. specialize (L 0). lia.
  - constructor.
  - constructor; auto.
  - intros p P m d v _ IH q Q n L I M. constructor. apply IH; auto. intros [|i]; simpl; auto.
  - intros p P m d ss fs inner v _ IH _ Inner q Q n L I M. apply fills_data with inner; auto.
    apply IH; auto. intros i. apply below_nth. clear IH.
    induction ss as [|[]]; constructor; simpl; auto.
Qed.

Definition fits_weaken := proj1 fits_fills_weaken.
Definition fills_weaken := proj2 fits_fills_weaken.

Lemma nth_sized i arguments : nth i (map sized arguments) is_integer = sized (nth i arguments Int).
Proof. apply (map_nth sized arguments Int). Qed.

(** [v] has type [D], joints apart, with these sizes in its slots. *)
Definition measures (D : data_type) (exact : nat -> nat) (v : value) :=
  match D with
  | Data d sizes arguments _ =>
      fits d (fun i => min (exact i) (nth i sizes 0))
        (fun i => sized (nth i arguments Int) (exact (length sizes + i))) v
  | _ => holds D v
  end.

Definition keeps (exact : nat -> nat) (j : joint) := weighted j exact <= bound j.

Lemma sized_data d sizes arguments joints k v :
  sized (Data d sizes arguments joints) k v <->
  exists exact, min (exact 0) (nth 0 sizes 0) <= k /\
    measures (Data d sizes arguments joints) exact v /\ Forall (keeps exact) joints.
Proof.
  simpl. split; intros (exact & L & F & J); exists exact; repeat split; auto;
    apply (fits_weaken _ _ _ _ F); auto; intros i u; now rewrite nth_sized.
Qed.

Definition largest (D : data_type) :=
  match D with Int => 0 | DataAtom X sizes => ceiling X sizes | Data _ sizes _ _ => nth 0 sizes 0 end.

Lemma sized_capped D k v : sized D k v -> sized D (largest D) v.
Proof.
  destruct D; simpl; eauto using members_capped. intros (exact & _ & R). exists exact. split; [lia|auto].
Qed.

Lemma weighted_le j e f :
  (forall i, 0 < weight_of j i -> e i <= f i) -> weighted j e <= weighted j f.
Proof. intros L. apply Nat.add_le_mono_l, sum_le. intros i _. specialize (L i). nia. Qed.

(** The exact sizes can be chosen within the type's own. *)
Lemma measures_within_slots d sizes arguments joints exact v :
  let D := Data d sizes arguments joints in
  measures D exact v ->
  exists e, measures D e v /\ (forall i, e i <= exact i) /\ forall i p, slot D i = Some p -> e i <= p.
Proof.
  intros D M. exists (fun i => match slot D i with Some p => min (exact i) p | None => exact i end).
  split; [|split; [intros i; destruct (slot D i); lia|intros i p ->; lia]].
  apply (fits_weaken _ _ _ _ M); simpl.
  - intros i. destruct (Nat.ltb_spec i (length sizes)); [|rewrite (nth_overflow sizes)]; lia.
  - intros i u S. destruct (Nat.ltb_spec (length sizes + i) (length sizes)); [lia|].
    replace (length sizes + i - length sizes) with i by lia.
    destruct (nth i arguments Int) as [| |? [|p ?] ? ?]; auto.
    apply Nat.min_case; auto. apply (sized_capped _ _ _ S).
Qed.

Lemma satisfies_sound D exact j :
  Forall (keeps exact) (joints_of D) -> (forall i p, slot D i = Some p -> exact i <= p) ->
  satisfies D j -> keeps exact j.
Proof. intros Own Slots S. now apply S. Qed.

(** A value has one choice of exact sizes that keeps every joint that its type satisfies. *)
Lemma exact_sizes d sizes arguments joints k v :
  let D := Data d sizes arguments joints in
  sized D k v ->
  exists e, min (e 0) (nth 0 sizes 0) <= k /\ measures D e v /\
    (forall i p, slot D i = Some p -> e i <= p) /\ forall j, satisfies D j -> keeps e j.
Proof.
  intros D (exact & L & (e & M & Le & Slots)%measures_within_slots & J)%sized_data.
  exists e. repeat split; auto; [specialize (Le 0); lia|].
  intros j. apply satisfies_sound; auto. revert J. apply Forall_impl. intros own K.
  unfold keeps in *. rewrite <- K. now apply weighted_le.
Qed.

Definition data_below (D E : data_type) := forall k v, sized D k v -> sized E k v.

Lemma data_below_nth xs ys i : Forall2 data_below xs ys -> data_below (nth i xs Int) (nth i ys Int).
Proof. intros F. revert i. induction F; intros [|i]; simpl; auto; now intros ? ?. Qed.

Lemma data_below_data d p q xs ys own wanted :
  below p q -> Forall2 data_below xs ys -> Forall (satisfies (Data d p xs own)) wanted ->
  data_below (Data d p xs own) (Data d q ys wanted).
Proof.
  intros B Args Sat k v (e & L & M & Slots & Keeps)%exact_sizes. apply sized_data.
  exists e. pose proof (below_length _ _ B) as Len. repeat split.
  - destruct B; simpl in *; [lia|]. specialize (Slots 0 _ eq_refl). lia.
  - apply (fits_weaken _ _ _ _ M).
    + intros i. pose proof (below_nth _ _ i B). lia.
    + intros i u. rewrite Len. now apply data_below_nth.
  - revert Sat. now apply Forall_impl.
Qed.

Lemma data_subtype_sound : forall D E, data_subtype D E -> data_below D E.
Proof.
  fix IH 3. intros D E [?|X p q B|d p q xs ys own wanted B Args Sat].
  - now intros ? ?.
  - intros k v. now apply members_weaken.
  - apply data_below_data; auto. clear Sat. induction Args; constructor; auto.
Qed.

Lemma holds_subtype D E v : data_subtype D E -> holds D v -> holds E v.
Proof. intros S [k V]. exists k. now apply (data_subtype_sound _ _ S). Qed.

End Values.
