(** The measures of a value, and the equations that the walk has for them: [measure.rs] and
    [walk/values.rs]. *)

From Bllp Require Import Values.
From Bllp Require Export Known.
Open Scope Z_scope.

(** Simple types are numbers. *)
Class SimpleTypes := {
  type_of_field : nat -> nat -> nat -> nat;
  (** Whether the second type holds the first, and the first holds it. *)
  in_knot : nat -> nat -> bool;
}.

Inductive measure :=
| IntegerValue | FirstSize | Nodes | Height
| Count (owner constructor : nat)
| Total (owner constructor field : nat) (inner : measure)
| Largest (owner constructor field : nat) (inner : measure)
| Above (signed : measure)
| Below (signed : measure).

Fixpoint is_signed (m : measure) :=
  match m with IntegerValue => true | Total _ _ _ inner => is_signed inner | _ => false end.

Definition total (parts : list Z) := fold_right Z.add 0 parts.

Definition greatest (options : list Z) :=
  match options with [] => 0 | o :: others => fold_right Z.max o others end.

Definition is_greatest (m : measure) := match m with Height | Largest _ _ _ _ => true | _ => false end.

Lemma value_induction (P : value -> Prop) :
  (forall n, P (Integer n)) ->
  (forall d c vs, (forall i, P (nth i vs (Integer 0))) -> P (Constructed d c vs)) ->
  forall v, P v.
Proof.
  intros I C. fix IH 1. intros [n|d c vs]; [apply I|apply C].
  induction vs as [|v vs IHvs]; intros [|i]; simpl; [apply I|apply I|apply IH|apply IHvs].
Qed.

Section Measures.
Context `{Program} `{SimpleTypes}.

Definition is_member d c at_ :=
  match nth at_ (nth c (constructors d) []) FieldInt with FieldMember _ => true | _ => false end.

(** The fields that a measure goes on into. *)
Definition inner_fields (m : measure) ty d c (fields : nat) :=
  filter
    (fun at_ => match m with FirstSize => is_member d c at_ | _ => in_knot ty (type_of_field ty c at_) end)
    (seq 0 fields).

Definition is_at (owner constructor ty c : nat) := ((owner =? ty) && (constructor =? c))%nat.

(** What a constructor adds to its [parts]. *)
Definition own (m : measure) ty c (parts : list Z) : Z :=
  match m with
  | Count owner constructor => if is_at owner constructor ty c then 1 else 0
  | Total _ _ _ _ | Largest _ _ _ _ => 0
  | _ => match parts with [] => 0 | _ => 1 end
  end.

Definition combine m ty c parts := (if is_greatest m then greatest parts else total parts) + own m ty c parts.

Section OverNodes.
Variables (m : measure) (held_part : nat -> nat -> list value -> list Z).

Fixpoint over_nodes (v : value) (ty : nat) : Z :=
  match v with
  | Integer _ => 0
  | Constructed d c vs =>
      combine m ty c
        (map (fun at_ => nth at_ (map over_nodes vs) (fun _ => 0) (type_of_field ty c at_))
           (inner_fields m ty d c (length vs)) ++ held_part ty c vs)
  end.

End OverNodes.

Definition field_of (vs : list value) at_ := nth at_ vs (Integer 0).

Fixpoint measure_of (m : measure) (v : value) (ty : nat) {struct m} : Z :=
  match m with
  | IntegerValue => match v with Integer n => n | _ => 0 end
  | Above signed => Z.max (measure_of signed v ty) 0
  | Below signed => Z.max (- measure_of signed v ty) 0
  | Total owner constructor at_ inner | Largest owner constructor at_ inner =>
      over_nodes m (fun ty c vs =>
        if is_at owner constructor ty c then
          [measure_of inner (field_of vs at_) (type_of_field ty c at_)] else [])
        v ty
  | _ => over_nodes m (fun _ _ _ => []) v ty
  end.

Definition is_of_nodes (m : measure) :=
  match m with IntegerValue | Above _ | Below _ => False | _ => True end.

(** The measures of the fields, from which a constructor's is made. *)
Definition parts_of m ty d c (vs : list value) : list Z :=
  map (fun at_ => measure_of m (field_of vs at_) (type_of_field ty c at_))
    (inner_fields m ty d c (length vs)) ++
  match m with
  | Total owner constructor at_ inner | Largest owner constructor at_ inner =>
      if is_at owner constructor ty c then
        [measure_of inner (field_of vs at_) (type_of_field ty c at_)] else []
  | _ => []
  end.

Lemma measure_equation m ty d c vs :
  is_of_nodes m -> measure_of m (Constructed d c vs) ty = combine m ty c (parts_of m ty d c vs).
Proof.
  destruct m; intros []; cbn [measure_of over_nodes]; unfold parts_of; do 2 f_equal; apply map_ext;
    intros at_; now rewrite (map_nth (over_nodes _ _) vs (Integer 0)).
Qed.

Lemma greatest_is options :
  options <> [] -> In (greatest options) options /\ Forall (Z.ge (greatest options)) options.
Proof.
  destruct options as [|o others]; [easy|intros _]. destruct (options_sound o others) as [All Reached].
  rewrite Forall_map in All. apply Exists_map, Exists_exists in Reached as (x & I & L%Forall_inv).
  pose proof (proj1 (Forall_forall _ _) All _ I). unfold greatest. split.
  - now replace (fold_right Z.max o others) with x by (cbv beta in *; lia).
  - revert All. apply Forall_impl. lia.
Qed.

(** Some [options] stand for the greatest of them. *)
Definition is_greatest_of (options : list Z) (z : Z) := In z options /\ Forall (Z.ge z) options.

Lemma greatest_of_parts each parts :
  Forall2 is_greatest_of each parts -> parts <> [] -> is_greatest_of (concat each) (greatest parts).
Proof.
  intros Each [I All]%greatest_is. generalize dependent (greatest parts). intros g I All. split.
  - clear All. induction Each as [|? ? ? ? []]; [easy|]. apply in_or_app. destruct I as [<-|]; auto.
  - clear I. induction Each as [|? ? ? ? [_ Under]]; [constructor|]. inversion_clear All. apply Forall_app.
    split; auto. revert Under. apply Forall_impl. lia.
Qed.

(** A constructor's options, from those of its parts. *)
Lemma construct_sound m ty d c vs each :
  is_of_nodes m -> let parts := parts_of m ty d c vs in Forall2 is_greatest_of each parts ->
  is_greatest_of
    (map (fun option => option + own m ty c parts)
       match parts with _ :: _ => if is_greatest m then concat each else [total parts] | [] => [0] end)
    (measure_of m (Constructed d c vs) ty).
Proof.
  intros Nodes parts Each. rewrite measure_equation by auto. fold parts. unfold combine.
  assert (Add : forall options z k, is_greatest_of options z ->
    is_greatest_of (map (fun o => o + k) options) (z + k)).
  { intros options z k [I All]. split; [now apply (in_map (fun o => o + k))|].
    apply Forall_map. revert All. apply Forall_impl. lia. }
  apply Add. destruct parts, (is_greatest m); try now apply greatest_of_parts.
  all: split; [now left|repeat constructor; simpl; lia].
Qed.

(** A match gets the equation back, or else that the measure is no less than each option. *)
Lemma inspect_sound options whole :
  is_greatest_of options whole ->
  are_true match options with [only] => [whole - only; only - whole] | _ => map (Z.sub whole) options end.
Proof.
  intros [I All]. destruct options as [|o [|]]; [easy|destruct I as [->|[]]; facts; lia|].
  apply Forall_map. revert All. apply Forall_impl. lia.
Qed.

(** A largest is never of a signed measure, and nor is a total inside recursive data. *)
Fixpoint is_laid_out (m : measure) :=
  match m with
  | Total _ _ _ inner => is_laid_out inner
  | Largest _ _ _ inner => is_laid_out inner /\ is_signed inner = false
  | _ => True
  end.

Lemma over_nodes_natural m held_part :
  (forall ty c vs, are_true (held_part ty c vs)) -> forall v ty, 0 <= over_nodes m held_part v ty.
Proof.
  intros Held. induction v as [n|d c vs IH] using value_induction; intros ty; [easy|]. cbn [over_nodes].
  set (parts := _ ++ _).
  assert (All : are_true parts).
  { apply Forall_app. split; auto. apply Forall_map, Forall_forall. intros at_ _.
    rewrite (map_nth (over_nodes _ _) vs (Integer 0)). apply IH. }
  clear IH. clearbody parts. apply Z.add_nonneg_nonneg; [destruct (is_greatest m)|].
  - destruct All as [|o others ? All]; [easy|]. induction All; simpl in *; lia.
  - induction All; simpl; lia.
  - destruct m, parts; simpl; try lia; now destruct (is_at _ _ _ _).
Qed.

(** A variable of kind [Natural] is not negative. *)
Lemma measure_natural m : is_laid_out m -> is_signed m = false -> forall v ty, 0 <= measure_of m v ty.
Proof.
  induction m; simpl; intros Laid Unsigned v ty; try easy; try lia; apply over_nodes_natural; auto;
    intros; destruct (is_at _ _ _ _); repeat constructor; now apply IHm.
Qed.

(** Where a group of types recurs through no container, this size is the one that types state. *)
Theorem size_is_stated (group : nat -> Prop) :
  (forall d fields f, group d -> In fields (constructors d) -> In f fields -> is_recursive f = true ->
     exists member, f = FieldMember member /\ group member) ->
  forall d sizes arguments v, fits d sizes arguments v -> group d ->
    forall ty, measure_of FirstSize v ty <= Z.of_nat (sizes 0%nat).
Proof.
  intros Plain. set (is_within v n := forall ty, measure_of FirstSize v ty <= Z.of_nat n).
  apply (fits_fills (fun d sizes _ v => group d -> is_within v (sizes 0%nat))
    (fun _ _ part f v => forall member, f = FieldMember member -> group member -> is_within v part));
      try easy.
  2: { intros sizes arguments part d v _ IH ? [= <-]. exact IH. }
  intros d sizes arguments c fields parts vs Decl Len Room _ IH Group ty.
  rewrite measure_equation by easy. unfold combine, parts_of, inner_fields, is_member. cbn [is_greatest own].
  rewrite app_nil_r, (nth_error_nth _ _ _ Decl), Len.
  set (goes_on := fun at_ => match nth at_ fields FieldInt with FieldMember _ => true | _ => false end).
  set (inner n := filter goes_on (seq 0 n)). fold (inner (length fields)).
  set (size at_ := measure_of FirstSize (field_of vs at_) (type_of_field ty c at_)).
  assert (Sum : forall n, (n <= length fields)%nat ->
    total (map size (inner n)) <= Z.of_nat (sum n (part_of fields parts)) /\
    (inner n = [] \/ existsb is_recursive fields = true)).
  { induction n as [|n Before]; [now split; auto|]. intros L. destruct Before as [Before Some]; [lia|].
    unfold inner in *. rewrite seq_S, filter_app. simpl. unfold goes_on at 2 4. specialize (IH n L).
    apply (nth_In _ FieldInt) in L.
    destruct (nth n fields FieldInt) as [| |member|]; rewrite ?app_nil_r; try (split; [lia|auto]).
    destruct (Plain d fields _ Group (nth_error_In _ _ Decl) L eq_refl) as (? & [= <-] & Member).
    specialize (IH _ eq_refl Member (type_of_field ty c n)). split; [|right; apply existsb_exists; eauto].
    rewrite map_app. revert Before. generalize (sum n (part_of fields parts)). intros k.
    assert (App : forall l z, total (l ++ [z]) = total l + z)
      by (induction l; simpl; intros; rewrite ?IHl; lia).
    cbn [map]. rewrite App. unfold size at 3, field_of. lia. }
  destruct (Sum _ (le_n _)) as [Le [->|Some%Room]]; [simpl; lia|]. unfold one_more_than in Some.
  destruct (map size _); lia.
Qed.

End Measures.
