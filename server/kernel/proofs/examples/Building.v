(** Shorthands that build derivations out of the rules. *)

From Bllp Require Export Notations.

Section Building.
Context `{Atoms} `{Program} `{Prices} {declared : signatures} {J : judgement}.
Hypothesis rules : is_closed declared J.

Lemma exactly Γ t A d w : J Γ t A d w -> has J Γ t A d w.
Proof. exists A. split; [auto|constructor]. Qed.

Lemma use_at at_ Γ x A B :
  lookup x Γ = Some (Argument A) -> A (index at_ 0) = B ->
  J Γ (Var x) B (uses_of x [Use at_ 1]) (price OnVariable).
Proof. intros Found <-. now apply (by_var _ _ rules). Qed.

Lemma use_value Γ x D : lookup x Γ = Some (Strict D) -> J Γ (Var x) (Value D) no_demand (price OnVariable).
Proof. apply (by_var _ _ rules). Qed.

Lemma call A w Γ f B : declared f A w -> instance A B -> J Γ (Global f) B no_demand (w + price OnCall).
Proof. apply (by_global _ _ rules). Qed.

(** An argument that is entered once. *)
Lemma apply_once Γ t u A B d w e v :
  J Γ t (Arrow 1 A B) d w -> J Γ u (A 0) e v ->
  J Γ (t @ u) B (d ⊎ e) (w + v + price OnApplication).
Proof.
  intros T U. apply (by_app _ _ rules _ _ _ _ _ _ _ _ (fun _ => e) (fun _ => v) _ T).
  - intros [|i] L; [now apply exactly|lia].
  - intros x position. now apply (only_once 1 (fun _ => e x position)).
Qed.

(** An argument whose entries are all alike, and whose own uses are only counted. *)
Lemma apply_often Γ t u p A B d w e v :
  J Γ t (Arrow p (fun _ => A) B) d w -> J Γ u A e v ->
  (forall x position, Forall (fun u => first u = None) (e x position)) ->
  J Γ (t @ u) B
    (d ⊎ fun x position => [Use None (sum p (fun _ => list_sum (map count (e x position))))])
    (w + sum p (fun _ => v) + price OnApplication).
Proof.
  intros T U Counted. apply (by_app _ _ rules _ _ _ _ _ _ _ _ (fun _ => e) (fun _ => v) _ T).
  - intros. now apply exactly.
  - intros x position. apply sum_of_counts. split; [apply Counted|reflexivity].
Qed.

Lemma label_once A B : A 0 = B -> label 1 A B.
Proof. intros <-. now constructor. Qed.

End Building.

(** Looks at each binder of [Notations.v], and at its first positions. *)
Ltac each_resource tactic :=
  let x := fresh in let position := fresh in intros x position;
  do 11 (destruct x as [|x]; [destruct position as [|[|position]]; cbn; tactic|]); cbn; tactic.

Lemma tile_one start n : tile [Use (Some start) n] start n.
Proof. rewrite <- (Nat.add_0_r n) at 2. apply (next_piece [] []). constructor. Qed.

Lemma discharge_counted {T} uses offered (entry : T) :
  Forall (fun u => first u = None) uses -> list_sum (map count uses) <= offered ->
  discharge uses offered (fun _ => entry).
Proof. intros All L. eapply counted; eauto. now split. Qed.

Ltac count_uses := apply discharge_counted; cbn; [repeat constructor|rewrite ?sum_const; lia].
