(** Finite sums, and budgets that are shared out over a list. *)

From Bllp Require Export Terms.
From Coq Require Export Permutation.

Lemma sum_le n f g : (forall i, i < n -> f i <= g i) -> sum n f <= sum n g.
Proof. induction n; simpl; intros L; [lia|]. apply Nat.add_le_mono; auto. Qed.

Lemma sum_ext n f g : (forall i, i < n -> f i = g i) -> sum n f = sum n g.
Proof. intros E. apply Nat.le_antisymm; apply sum_le; intros i L; rewrite (E i L); lia. Qed.

Lemma sum_const n c : sum n (fun _ => c) = n * c.
Proof. induction n; simpl; lia. Qed.

Lemma term_le_sum n f i : i < n -> f i <= sum n f.
Proof. induction n; simpl; [lia|]. destruct (Nat.eq_dec i n); subst; lia. Qed.

Lemma sum_bump n f g i more :
  i < n -> g i = f i + more -> (forall j, j <> i -> g j = f j) -> sum n g = sum n f + more.
Proof.
  intros L At Else. induction n; simpl; [lia|]. destruct (Nat.eq_dec n i) as [->|N].
  - rewrite (sum_ext i g f); [lia|]. intros. apply Else. lia.
  - rewrite (Else n N). lia.
Qed.

(** Each member of the list has some weight at which [P] holds, and [w] covers them all. *)
Fixpoint afford {T} (P : T -> nat -> Prop) (l : list T) (w : nat) : Prop :=
  match l with
  | [] => True
  | x :: l => exists a b, a + b <= w /\ P x a /\ afford P l b
  end.

(** Splits a budget in two. *)
Ltac share a b := exists a, b; split; [lia|].

Lemma afford_impl {T} (P Q : T -> nat -> Prop) l w :
  (forall x a, In x l -> P x a -> Q x a) -> afford P l w -> afford Q l w.
Proof.
  revert w. induction l; simpl; auto. intros w I (u & v & L & Hd & Tl). share u v. auto.
Qed.

Lemma afford_more {T} (P : T -> nat -> Prop) l w v : afford P l w -> w <= v -> afford P l v.
Proof. destruct l; simpl; auto. intros (a & b & L & R) ?. share a b. auto. Qed.

Lemma afford_free {T} (P : T -> nat -> Prop) l w : (forall x, In x l -> P x 0) -> afford P l w.
Proof. revert w. induction l; simpl; auto. intros. share 0 0. auto. Qed.

Lemma afford_in {T} (P : T -> nat -> Prop) l w x : afford P l w -> In x l -> exists a, a <= w /\ P x a.
Proof.
  revert w. induction l as [|y l IH]; simpl; [tauto|]. intros w (a & b & L & Hd & Tl) [->|I].
  - exists a. split; [lia|auto].
  - destruct (IH _ Tl I) as (c & ? & ?). exists c. split; [lia|auto].
Qed.

Lemma afford_app {T} (P : T -> nat -> Prop) l m w :
  afford P (l ++ m) w <-> exists a b, a + b <= w /\ afford P l a /\ afford P m b.
Proof.
  revert w. induction l as [|x l IH]; simpl; intros w; split.
  - intros. share 0 w. auto.
  - intros (a & b & L & _ & M). apply (afford_more _ _ _ _ M). lia.
  - intros (a & b & L & X & (c & d & ? & ? & ?)%IH). share (a + c) d. split; auto. share a c. auto.
  - intros (a & b & L & (c & d & ? & ? & ?) & M). share c (d + b). split; auto.
    apply IH. share d b. auto.
Qed.

Lemma afford_map {T U} (P : U -> nat -> Prop) (f : T -> U) l w :
  afford P (map f l) w <-> afford (fun x => P (f x)) l w.
Proof.
  revert w. induction l; simpl; [tauto|].
  split; intros (u & v & L & Hd & Tl); share u v; split; auto; apply IHl; auto.
Qed.

Lemma afford_flat_map {T U} (P : U -> nat -> Prop) (f : T -> list U) l w :
  afford P (flat_map f l) w <-> afford (fun x => afford P (f x)) l w.
Proof.
  revert w. induction l; simpl; [tauto|]. intros w. rewrite afford_app.
  split; intros (u & v & L & Hd & Tl); share u v; split; auto; apply IHl; auto.
Qed.

Lemma afford_pair {T} (P Q : T -> nat -> Prop) l w :
  afford (fun x c => exists a b, a + b <= c /\ P x a /\ Q x b) l w <->
  exists a b, a + b <= w /\ afford P l a /\ afford Q l b.
Proof.
  revert w. induction l as [|x l IH]; simpl; intros w; split; auto.
  - intros. share 0 0. auto.
  - intros (u & v & L & (a & b & ? & ? & ?) & (c & d & ? & ? & ?)%IH).
    share (a + c) (b + d). split; [share a c|share b d]; auto.
  - intros (u & v & L & (a & c & ? & ? & ?) & (b & d & ? & ? & ?)).
    share (a + b) (c + d). split; [share a b|apply IH; share c d]; auto.
Qed.

Lemma afford_permutation {T} (P : T -> nat -> Prop) l m :
  Permutation l m -> forall w, afford P l w -> afford P m w.
Proof.
  induction 1; simpl; auto.
  - intros w (a & b & ? & ? & ?). share a b. auto.
  - intros w (a & b & ? & ? & c & d & ? & ? & ?). share c (a + d). split; auto. share a d. auto.
Qed.

(** [m] has each member of [l] at least as often. *)
Definition included {T} (l m : list T) := exists rest, Permutation m (l ++ rest).

Lemma included_refl {T} (l : list T) : included l l.
Proof. exists []. now rewrite app_nil_r. Qed.

Lemma included_nil {T} (l : list T) : included [] l.
Proof. now exists l. Qed.

Lemma included_permutation {T} (l m : list T) : Permutation l m -> included l m.
Proof. exists []. now rewrite app_nil_r. Qed.

Lemma included_trans {T} (l m n : list T) : included l m -> included m n -> included l n.
Proof. intros [a A] [b B]. exists (a ++ b). now rewrite B, A, app_assoc. Qed.

Lemma afford_included {T} (P : T -> nat -> Prop) l m w : included l m -> afford P m w -> afford P l w.
Proof.
  intros [rest E] (a & b & ? & A & _)%(afford_permutation _ _ _ E)%afford_app.
  apply (afford_more _ _ _ _ A). lia.
Qed.

Lemma seq_from start n : map (fun i => start + i) (seq 0 n) = seq start n.
Proof. induction n; auto. now rewrite !seq_S, map_app, IHn. Qed.

Lemma seq_included start n p : start + n <= p -> included (seq start n) (seq 0 p).
Proof.
  intros L. replace p with (start + (n + (p - start - n))) by lia. rewrite !seq_app. simpl.
  eexists. apply Permutation_app_swap_app.
Qed.

Lemma seq_end_to_end start r n :
  flat_map (fun i => seq (start + sum i n) (n i)) (seq 0 r) = seq start (sum r n).
Proof. induction r; auto. rewrite seq_S, flat_map_app, IHr. simpl. now rewrite app_nil_r, seq_app. Qed.

(** One range is the same as its rounds, laid end to end. *)
Lemma afford_rounds (P : nat -> nat -> Prop) r q w :
  afford P (seq 0 (sum r q)) w <->
  afford (fun j => afford (fun i => P (sum j q + i)) (seq 0 (q j))) (seq 0 r) w.
Proof.
  rewrite <- seq_end_to_end, afford_flat_map.
  split; apply afford_impl; intros j a _; simpl; rewrite <- (seq_from (sum j q)); apply afford_map.
Qed.

Lemma afford_sum (P Q : nat -> nat -> Prop) v n w :
  (forall i a, i < n -> P i a -> Q i (v i + a)) ->
  afford P (seq 0 n) w -> afford Q (seq 0 n) (sum n v + w).
Proof.
  revert w. induction n; auto. intros w I. rewrite seq_S, !afford_app. simpl.
  intros (a & b & ? & ? & c & ? & ? & ? & _). share (sum n v + a) (v n + c). split; auto.
  share (v n + c) 0. auto.
Qed.
