(** When an environment meets a demand, and what that weighs. *)

From Bllp Require Export Continuations.

Section Environments.
Context `{Program} `{Prices} `{Watch}.

Definition serves (b : binding) (e : entry) K (wanted : nat -> list nat) w :=
  match b, e with
  | Argument A, Closure t e => afford (fun i => realizes (A i) K t e) (wanted 0) w
  | Strict D, Evaluated v => holds D v
  | Continuation A, Captured s => exists ω, shape A ω K s /\ offers A ω K s wanted w
  | _, _ => False
  end.

Fixpoint supplies (Γ : context) (e : environment) K (n : need) (w : nat) : Prop :=
  match Γ, e with
  | [], [] => True
  | (x, b) :: Γ, (y, found) :: e =>
      x = y /\ exists u v, u + v <= w /\ serves b found K (n x) u /\ supplies Γ e K (without x n) v
  | _, _ => False
  end.

Lemma serves_later b e K L wanted w v :
  serves b e K wanted w -> later K L -> w <= v -> serves b e L wanted v.
Proof.
  destruct b, e; simpl; auto.
  - intros A KL. apply afford_more. revert A. apply afford_impl. intros i a _. now apply runs_on_later.
  - intros (ω & ? & ?). eauto 6 using shape_later, offers_later.
Qed.

Lemma serves_split b e K l m n w :
  (forall position, included (l position ++ m position) (n position)) -> serves b e K n w ->
  exists u v, u + v <= w /\ serves b e K l u /\ serves b e K m v.
Proof.
  intros I. destruct b, e; simpl; try contradiction.
  - apply afford_split, I.
  - now share 0 0.
  - intros (ω & ? & (u & v & ? & ? & ?)%(offers_split _ _ _ _ _ _ _ _ I)). share u v. split; eauto.
Qed.

Lemma supplies_later Γ K L : later K L ->
  forall e n w v, supplies Γ e K n w -> w <= v -> supplies Γ e L n v.
Proof.
  intros KL. induction Γ as [|[x b] Γ IH]; intros [|[y found] e] n w v; simpl; auto.
  intros (-> & a & c & ? & ? & ?) ?. split; auto. share a c. eauto using serves_later.
Qed.

Lemma supplies_split Γ K : forall e (l m n : need) w,
  (forall x position, included (l x position ++ m x position) (n x position)) -> supplies Γ e K n w ->
  exists u v, u + v <= w /\ supplies Γ e K l u /\ supplies Γ e K m v.
Proof.
  induction Γ as [|[x b] Γ IH]; intros [|[y found] e] l m n w I; simpl; try contradiction.
  - now share 0 0.
  - intros (<- & u & v & ? & (a & a' & ? & ? & ?)%(serves_split _ _ _ _ _ _ _ (I x)) & Rest).
    apply (IH _ (without x l) (without x m)) in Rest as (c & c' & ? & ? & ?).
    + share (a + c) (a' + c'). repeat split; [share a c|share a' c']; auto.
    + intros z position. unfold without. destruct (z =? x); [apply included_nil|auto].
Qed.

Lemma supplies_less Γ e K (l n : need) w :
  (forall x position, included (l x position) (n x position)) ->
  supplies Γ e K n w -> supplies Γ e K l w.
Proof.
  intros I S. apply (supplies_split _ _ _ l (fun _ _ => [])) in S as (u & v & ? & S & _).
  - apply (supplies_later _ K K) with (2 := S); auto. lia.
  - intros. now rewrite app_nil_r.
Qed.

Lemma supplies_add Γ e K c d w :
  supplies Γ e K (needs (c ⊎ d)) w ->
  exists u v, u + v <= w /\ supplies Γ e K (needs c) u /\ supplies Γ e K (needs d) v.
Proof.
  apply supplies_split. intros. unfold needs, add, all_indices. rewrite flat_map_app. apply included_refl.
Qed.

Lemma supplies_repeated Γ e K r each all w :
  repeated r each all -> supplies Γ e K (needs all) w ->
  afford (fun i => supplies Γ e K (needs (each i))) (seq 0 r) w.
Proof.
  intros R S%(supplies_less _ _ _ _ _ _ (fun x position => repeat_sound _ _ _ (R x position))).
  revert w S. clear R. induction (seq 0 r) as [|i l IH]; simpl; auto. intros w S.
  eapply supplies_split in S as (u & v & ? & ? & ?); [|intros; apply included_refl].
  share u v. split; [assumption|]. now apply IH.
Qed.

Lemma supplies_lookup Γ K x b : forall e n w,
  supplies Γ e K n w -> lookup x Γ = Some b ->
  exists found, lookup x e = Some found /\ serves b found K (n x) w.
Proof.
  induction Γ as [|[y c] Γ IH]; intros [|[z found] e] n w; simpl; try easy.
  intros (<- & u & v & ? & Here & Rest). destruct (x =? y) eqn:E.
  - apply Nat.eqb_eq in E as ->. intros [= ->]. exists found. split; auto.
    apply (serves_later _ _ _ _ _ _ _ Here); auto. lia.
  - intros (older & ? & S)%(IH _ _ _ Rest). exists older. split; auto.
    unfold without in S. rewrite E in S. apply (serves_later _ _ _ _ _ _ _ S); auto. lia.
Qed.

Lemma supplies_uses Γ e K x b uses w :
  supplies Γ e K (needs (uses_of x uses)) w -> lookup x Γ = Some b ->
  exists found, lookup x e = Some found /\
    serves b found K (fun position => all_indices (listed (nth_error uses position))) w.
Proof.
  intros S B. generalize (supplies_lookup _ _ _ _ _ _ _ S B). unfold needs, uses_of.
  now rewrite Nat.eqb_refl.
Qed.

Lemma supplies_bind Γ e K x b found d u v :
  serves b found K (needs d x) u -> supplies Γ e K (needs (without x d)) v ->
  supplies ((x, b) :: Γ) ((x, found) :: e) K (needs d) (u + v).
Proof.
  intros Here Rest. split; auto. share u v. split; auto. revert Rest. apply supplies_less.
  intros y position. unfold needs, without. destruct (y =? x); apply included_refl.
Qed.

Lemma supplies_value Γ e K x D v n w :
  holds D v -> supplies Γ e K n w -> supplies ((x, Strict D) :: Γ) ((x, Evaluated v) :: e) K n w.
Proof.
  intros V Rest. split; auto. share 0 w. split; auto. revert Rest. apply supplies_less.
  intros y position. unfold without. destruct (y =? x); auto using included_refl, included_nil.
Qed.

Lemma supplies_values K n w Ds vs : Forall2 holds Ds vs -> forall xs Γ e,
  supplies Γ e K n w -> supplies (bind_all Strict xs Ds Γ) (bind_all Evaluated xs vs e) K n w.
Proof. induction 1; intros [|z xs]; simpl; auto using supplies_value. Qed.

Lemma supplies_rebind Γ K x D v : holds D v -> forall e n w,
  lookup x e = Some (Evaluated v) -> supplies Γ e K n w -> supplies (rebind x (Strict D) Γ) e K n w.
Proof.
  intros V. induction Γ as [|[y c] Γ IH]; intros [|[z found] e] n w; simpl; try easy.
  intros L (<- & a & b & ? & ? & ?). destruct (x =? y); (split; [auto|share a b]); auto.
  injection L as ->. auto.
Qed.

(** The meaning of a judgement, in the worlds that look at no more than [depth] calls. *)
Definition valid (depth : nat) : judgement := fun Γ t A d w =>
  forall K e v, calls K <= depth -> supplies Γ e K (needs d) v -> realizes A K t e (w + v).

(** It is enough to run in the world where the environment is supplied. *)
Lemma valid_intro depth Γ t A d w :
  (forall K e v s u, calls K <= depth -> supplies Γ e K (needs d) v -> stacks A K s u ->
     fits_in K (Enter t e s) (w + v + u)) ->
  valid depth Γ t A d w.
Proof.
  intros Run K e v Depth S L s u KL. apply Run; [destruct KL; lia|]. eauto using supplies_later.
Qed.

Lemma valid_run depth Γ t A d w K e v s u :
  valid depth Γ t A d w -> calls K <= depth -> supplies Γ e K (needs d) v -> stacks A K s u ->
  fits_in K (Enter t e s) (w + v + u).
Proof. intros V Depth S. exact (V K e v Depth S K s u (later_refl K)). Qed.

End Environments.
