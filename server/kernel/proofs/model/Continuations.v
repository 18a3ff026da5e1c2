(** A captured stack is shared out position by position, among the jumps to it. *)

From Bllp Require Export Uses Stacks.

Definition shift {T} (positions : nat -> T) := fun position => positions (S position).

Lemma afford_split {T} (P : T -> nat -> Prop) l m n w :
  included (l ++ m) n -> afford P n w -> exists a b, a + b <= w /\ afford P l a /\ afford P m b.
Proof. intros I A. apply afford_app. exact (afford_included _ _ _ _ I A). Qed.

Section Continuations.
Context `{Program} `{Prices} `{Watch}.

(** The weight [w] pays for the entries that are [wanted] at each position. *)
Fixpoint offers (A : type) (ω : witness) (K : world) (s : stack) (wanted : nat -> list nat) (w : nat) :=
  if is_quiet s then True else
  match A with
  | Bot | Value _ => True
  | Atom _ r sizes =>
      (forall j, is_round j r -> free (at_end ω) (sizes j) K s) /\
      afford (fun j => paid (at_end ω) (sizes j) K s) (wanted 0) w
  | Arrow _ A B => on_push s (fun t e rest => exists a b, a + b <= w /\
      afford (fun i => realizes (A i) K t e) (wanted 0) a /\ offers B ω K rest (shift wanted) b)
  | ForAll B => offers (B (next_atom_of ω)) (after_atom ω) K s wanted w
  | ForAllData B => offers (B (next_data_of ω)) (after_data ω) K s wanted w
  end.

Lemma offers_later A K L : later K L ->
  forall ω s wanted w v, offers A ω K s wanted w -> w <= v -> offers A ω L s wanted v.
Proof.
  intros KL. induction A; intros ω s wanted w v; simpl; destruct (is_quiet s); eauto.
  - intros [F E] Le. split; [eauto using free_weaken|]. apply afford_more with w; auto.
    revert E. apply afford_impl. eauto using paid_weaken.
  - destruct s; simpl; auto. intros (a & b & ? & E & ?) ?. share a b. split; eauto.
    revert E. apply afford_impl. intros i c _. now apply runs_on_later.
Qed.

Lemma offers_split A K : forall ω s l m n w,
  (forall position, included (l position ++ m position) (n position)) -> offers A ω K s n w ->
  exists a b, a + b <= w /\ offers A ω K s l a /\ offers A ω K s m b.
Proof.
  induction A as [| | |p A _ B IH| |]; intros ω s l m n w I; simpl; destruct (is_quiet s); eauto;
    try (now share 0 0).
  - intros [F (a & b & ? & ? & ?)%(afford_split _ _ _ _ _ (I 0))]. share a b. auto.
  - destruct s; simpl; try contradiction.
    intros (u & v & ? & (a & b & ? & ? & ?)%(afford_split _ _ _ _ _ (I 0)) & Rest).
    apply (IH _ _ (shift l) (shift m)) in Rest as (c & d & ? & ? & ?); [|intro; apply I].
    share (a + c) (b + d). split; [share a c|share b d]; auto.
Qed.

(** At [mu]: a stack of the type has what the jumps need. *)
Lemma discharge_spine_sound A K : forall ω s uses w,
  discharge_spine A uses -> meets A ω K s w ->
  offers A ω K s (fun position => all_indices (uses position)) w.
Proof.
  unfold meets in *.
  induction A as [| |X r sizes|p A _ B IH| |]; intros ω s uses w; simpl; destruct (is_quiet s); auto.
  - intros D [[_ F] E]. split.
    + intros j [J| ->]; auto. destruct (afford_in _ _ _ j E) as (a & _ & P); [apply in_seq; lia|].
      exact (paid_is_free _ _ _ _ _ P).
    + exact (discharge_sound (fun p => paid _ p K s) _ _ _ _ D E).
  - destruct s as [|t e s| | | | |]; simpl; try tauto. intros [D Ds] (S & a & b & ? & E & ?). share a b.
    split; [exact (discharge_sound (fun A => realizes A K t e) _ _ _ _ D E)|].
    apply (IH _ _ (shift uses)); auto.
Qed.

Lemma serves_empty_use_sound V K s r p r' q w :
  serves_empty_use r p r' q -> (forall j, is_round j r' -> free V (q j) K s) ->
  afford (fun j => paid V (p j) K s) (seq 0 r) w -> free V (p 0) K s.
Proof.
  intros Empty Free. destruct r.
  - destruct Empty as (k & ? & ?); eauto using free_weaken.
  - intros (a & _ & _ & P & _). exact (paid_is_free _ _ _ _ _ P).
Qed.

(** At [[a] t]: the entries that are taken make a stack of the type of [t]. *)
Lemma takes_sound part whole uses : takes part whole uses -> forall ω K s w,
  shape whole ω K s ->
  offers whole ω K s (fun position => all_indices (listed (nth_error uses position))) w ->
  meets part ω K s w.
Proof.
  induction 1 as [A B uses _ IH|A B uses _ IH|p q A A' B B' start uses Args _ IH|D E Sub
                 |X r r' p q start Each Empty|];
    intros ω K s w; (destruct (is_quiet s) eqn:Q; [auto using quiet_meets|]);
    cbn [shape offers]; rewrite Q.
  - rewrite meets_forall. apply IH.
  - rewrite meets_data_forall. apply IH.
  - destruct s; try contradiction. simpl. rewrite app_nil_r.
    intros S (a & b & ? & E%afford_map & Rest). apply meets_push. share a b. split; [|now apply IH].
    revert E. apply afford_impl. intros i c I%in_seq. apply realizes_subtype, Args. simpl in I. lia.
  - intros S _. unfold meets. simpl. rewrite Q. eauto using holds_subtype.
  - unfold meets. simpl. rewrite Q, app_nil_r. intros [? _] [Free E%afford_map].
    assert (Paid : afford (fun j => paid (at_end ω) (p j) K s) (seq 0 r) w).
    { revert E. apply afford_impl. intros j c J%in_seq. apply paid_weaken; auto.
      apply Each. simpl in J. lia. }
    eauto using serves_empty_use_sound.
  - unfold meets. simpl. now rewrite Q.
Qed.

End Continuations.
