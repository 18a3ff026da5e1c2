(** A stack of [[A j]{j < r}] is a stack of each [A j], at the sum of their weights. *)

From Bllp Require Export Stacks.

Lemma chain_sound {T} (same : T -> T -> Prop) is_void r q member whole :
  (forall x, same x x) -> chain same is_void r q member whole ->
  whole 0 = member 0 0 /\
  forall j i, ~ is_void -> is_round i (q j) -> same (whole (sum j q + i)) (member j i).
Proof.
  intros Refl [E|One E|E Shift]; split; auto; intros j i J I.
  - now rewrite (E j i).
  - rewrite E, (sum_ext j q (fun _ => 1)), sum_const by auto. unfold is_round in I. rewrite One in I.
    replace i with 0 by lia. now replace (j * 1 + 0) with j by lia.
  - now destruct Shift.
Qed.

(** Empty rounds come first, so they start at 0. *)
Lemma nothing_before q j : is_monotone q -> q j = 0 -> sum j q = 0.
Proof.
  intros M Z. rewrite (sum_ext j q (fun _ => 0)), sum_const; [lia|].
  intros i L. specialize (M i j). lia.
Qed.

Section Labels.
Context `{Program} `{Prices} `{Watch}.

Definition is_sum r (A : nat -> type) (B : type) ω K s :=
  (shape B ω K s <-> shape (A 0) ω K s) /\
  forall w, shape B ω K s ->
    (meets B ω K s w <-> afford (fun j => meets (A j) ω K s) (seq 0 r) w).

Lemma afford_iff {T} (P Q : T -> nat -> Prop) l w :
  (forall x a, In x l -> P x a <-> Q x a) -> afford P l w <-> afford Q l w.
Proof. intros E. split; apply afford_impl; intros x a I; now apply E. Qed.

Lemma is_sum_quiet r A B ω K s : is_quiet s = true -> is_sum r A B ω K s.
Proof. intros Q. split; split; auto using quiet_shape, quiet_meets, afford_free. Qed.

Lemma is_sum_free r A B ω K s :
  (forall j, A j = B) -> (forall w, entries B ω K s w) -> is_sum r A B ω K s.
Proof.
  intros E Free. split; [now rewrite E|]. intros w S. split; intros _; [|now split].
  apply afford_free. intros j _. rewrite E. now split.
Qed.

Lemma is_sum_arrow r A q member B whole C ω K s :
  (forall j, A j = Arrow (q j) (member j) (B j)) ->
  chain equivalent (r = 0 \/ forall j, q j = 0) r q member whole ->
  (forall s, is_sum r B C ω K s) -> is_sum r A (Arrow (sum r q) whole C) ω K s.
Proof.
  intros E [_ Same]%chain_sound IH; [|split; constructor].
  destruct (is_quiet s) eqn:Q; [now apply is_sum_quiet|]. split.
  { rewrite E. simpl. rewrite Q. destruct s; simpl; try tauto. apply IH. }
  intros w S. cbn [shape] in S. rewrite Q in S. destruct s as [|t e s| | | | |]; try contradiction.
  rewrite (afford_iff _ (fun j c => exists a b, a + b <= c /\
    afford (fun i => realizes (whole (sum j q + i)) K t e) (seq 0 (q j)) a /\ meets (B j) ω K s b)).
  - rewrite afford_pair, meets_push. setoid_rewrite afford_rounds.
    split; intros (a & b & ? & ? & ?); share a b; (split; [auto|now apply (IH s)]).
  - intros j c J%in_seq. rewrite E, meets_push.
    split; intros (a & b & ? & Each & ?); share a b; (split; [|auto]); revert Each;
      apply afford_impl; intros i d I%in_seq; apply realizes_subtype, Same;
      solve [left; lia|intros [|Z]; [|specialize (Z j)]; lia].
Qed.

Lemma is_sum_atom r A X q member whole ω K s :
  (forall j, A j = Atom X (q j) (member j)) -> is_monotone q -> chain eq (r = 0) r q member whole ->
  is_sum r A (Atom X (sum r q) whole) ω K s.
Proof.
  intros E Monotone [First Same]%chain_sound; auto.
  destruct (is_quiet s) eqn:Q; [now apply is_sum_quiet|].
  split; [rewrite E; simpl; now rewrite First|]. intros w S.
  unfold meets at 1. cbn [shape entries] in *. rewrite Q in *. rewrite afford_rounds.
  rewrite (afford_iff _ (fun j => meets (A j) ω K s)); [tauto|].
  intros j c J%in_seq. rewrite E. unfold meets. simpl. rewrite Q.
  rewrite (afford_iff _ (fun i => paid (at_end ω) (member j i) K s))
    by (intros i a I%in_seq; rewrite Same; unfold is_round; [tauto|lia..]).
  split; [|tauto]. intros Paid. repeat split; try tauto. destruct (q j) eqn:Z.
  - rewrite <- Same, nothing_before; unfold is_round; auto; [tauto|lia].
  - destruct Paid as (a & _ & _ & P & _). exact (paid_is_free _ _ _ _ _ P).
Qed.

Lemma label_sound r A B : label r A B -> forall ω K s, is_sum r A B ω K s.
Proof.
  induction 1 as [A ->|A D E|A E|A B C E _ IH|A B C E _ IH| |]; intros ω K s.
  - split; [tauto|]. intros w _. simpl. split; [intros; share w 0; auto|].
    intros (a & b & ? & M & _). apply (meets_later _ _ _ _ _ _ _ M); auto; lia.
  - apply is_sum_free; auto. simpl. now destruct (is_quiet s).
  - apply is_sum_free; auto. simpl. now destruct (is_quiet s).
  - split; [rewrite E, !shape_forall; apply IH|]. intros w S%shape_forall.
    rewrite meets_forall, (proj2 (IH _ _ _ _) w S). apply afford_iff. intros. now rewrite E, meets_forall.
  - split; [rewrite E, !shape_data_forall; apply IH|]. intros w S%shape_data_forall.
    rewrite meets_data_forall, (proj2 (IH _ _ _ _) w S). apply afford_iff. intros.
    now rewrite E, meets_data_forall.
  - eauto using is_sum_arrow.
  - eauto using is_sum_atom.
Qed.

End Labels.
