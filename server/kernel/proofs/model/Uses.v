(** A use means a multiset of indices. The kernel's arithmetic on intervals keeps that meaning. *)

From Bllp Require Export Sums Demands.

Definition indices (u : use) : list nat := map (index (first u)) (seq 0 (count u)).

Definition all_indices (uses : list use) := flat_map indices uses.

(** The indices that are needed of each binder, at each position. *)
Definition need := nat -> nat -> list nat.

Definition needs (d : demand) : need := fun x position => all_indices (d x position).

Lemma indices_counted n : indices (Use None n) = repeat 0 n.
Proof. unfold indices. simpl. generalize 0 at 1. induction n; simpl; intros; now rewrite ?IHn. Qed.

Lemma indices_indexed start n : indices (Use (Some start) n) = seq start n.
Proof. apply seq_from. Qed.

Lemma all_indices_one u : all_indices [u] = indices u.
Proof. apply app_nil_r. Qed.

Lemma indices_prefix start m n : m <= n -> included (indices (Use start m)) (indices (Use start n)).
Proof.
  intros L. replace n with (m + (n - m)) by lia. unfold indices. simpl.
  rewrite seq_app, map_app. eexists. reflexivity.
Qed.

Lemma tile_sound uses start n : tile uses start n -> Permutation (all_indices uses) (seq start n).
Proof.
  unfold all_indices. induction 1 as [|? u ? ? ? E|]; auto; rewrite flat_map_app in *; simpl.
  - unfold indices at 2. now rewrite E.
  - now rewrite indices_indexed, seq_app, Permutation_app_swap_app, IHtile.
Qed.

Lemma gather_sound uses whole : gather uses whole -> Permutation (all_indices uses) (indices whole).
Proof.
  destruct whole as [[start|] n]; unfold gather; simpl.
  - rewrite indices_indexed. apply tile_sound.
  - intros [All <-]. induction All as [|[f c] l E _ IH]; auto. simpl in *. subst.
    now rewrite IH, !indices_counted, repeat_app.
Qed.

Lemma discharge_sound {T} (P : T -> nat -> Prop) uses p entries w :
  discharge uses p entries ->
  afford (fun i => P (entries i)) (seq 0 p) w -> afford (fun i => P (entries i)) (all_indices uses) w.
Proof.
  intros [n G%gather_sound Alike L|start n G%gather_sound L] A;
    apply (afford_permutation _ _ _ (Permutation_sym G)).
  - apply (afford_included _ _ _ _ (indices_prefix None _ _ L)).
    apply afford_map. revert A. apply afford_impl.
    intros i a I%in_seq. simpl in *. now rewrite Alike by lia.
  - rewrite indices_indexed. exact (afford_included _ _ _ _ (seq_included _ _ _ L) A).
Qed.

Lemma rounds_permutation (f g : nat -> list nat) r :
  (forall i, i < r -> Permutation (f i) (g i)) ->
  Permutation (flat_map f (seq 0 r)) (flat_map g (seq 0 r)).
Proof.
  induction r; auto. intros E. rewrite seq_S, !flat_map_app. simpl.
  repeat apply Permutation_app; auto.
Qed.

Lemma repeat_sound r each all :
  repeat_uses r each all ->
  included (flat_map (fun i => all_indices (each i)) (seq 0 r)) (all_indices all).
Proof.
  intros [E|n G| ->|start ->|start n G]; rewrite ?all_indices_one.
  - apply included_permutation. rewrite (rounds_permutation _ (fun _ => [])).
    + induction (seq 0 r); auto.
    + intros i L. now rewrite E.
  - apply included_permutation.
    rewrite (rounds_permutation _ _ _ (fun i L => gather_sound _ _ (G i L))). clear G.
    induction r; auto. rewrite seq_S, flat_map_app, IHr. simpl.
    now rewrite app_nil_r, !indices_counted, repeat_app.
  - simpl. rewrite app_nil_r. apply included_refl.
  - apply included_nil.
  - apply included_permutation. rewrite indices_indexed, <- seq_end_to_end.
    apply rounds_permutation. intros i L. rewrite <- indices_indexed. now apply gather_sound, G.
Qed.
