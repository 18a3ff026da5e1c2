(** A type is a set of stacks, each with a weight. A closure has the type if it is within the two
    weights on each of them. *)

From Bllp Require Export Values.

(** The choices that show a stack to have a type: one for each [forall] on the spine, and a view
    of the atom at its end. All uses of a captured stack share them. *)
Record witness := Witness { for_atoms : list atom; for_data : list data_atom; at_end : view }.

Definition no_values : value_set.
Proof. refine {| members _ _ _ := False; ceiling _ := 0 |}; auto. Defined.

Definition no_view : view.
Proof. refine {| free _ _ _ := False; paid _ _ _ _ := False |}; auto. Defined.

Definition no_witness := Witness [] [] no_view.
Definition next_atom_of ω : atom := hd (fun _ => False) (for_atoms ω).
Definition next_data_of ω : data_atom := hd no_values (for_data ω).
Definition after_atom ω := Witness (tl (for_atoms ω)) (for_data ω) (at_end ω).
Definition after_data ω := Witness (for_atoms ω) (tl (for_data ω)) (at_end ω).

Section Stacks.
Context `{Program} `{Prices} `{Watch}.

Definition runs_on (stacks : world -> stack -> nat -> Prop) K t e w :=
  forall L s v, later K L -> stacks L s v -> fits_in L (Enter t e s) (w + v).

Definition on_push (s : stack) (P : term -> environment -> stack -> Prop) :=
  match s with Push t e rest => P t e rest | _ => False end.

(** What holds of a stack however often it is used, even never. A frame for data costs nothing
    here, because its cost is in the world's reserve: so labels vanish on data. *)
Fixpoint shape (A : type) (ω : witness) (K : world) (s : stack) : Prop :=
  if is_quiet s then True else
  match A with
  | Bot => exists initial, s = Bottom initial
  | Value D => forall v, holds D v -> fits_in K (Give v s) 0
  | Atom X _ sizes => X (at_end ω) /\ free (at_end ω) (sizes 0) K s
  | Arrow _ _ B => on_push s (fun _ _ rest => shape B ω K rest)
  | ForAll B => shape (B (next_atom_of ω)) (after_atom ω) K s
  | ForAllData B => shape (B (next_data_of ω)) (after_data ω) K s
  end.

(** The weight [w] pays for every entry that the type's counts allow. *)
Fixpoint entries (A : type) (ω : witness) (K : world) (s : stack) (w : nat) : Prop :=
  if is_quiet s then True else
  match A with
  | Bot | Value _ => True
  | Atom _ r sizes => afford (fun j => paid (at_end ω) (sizes j) K s) (seq 0 r) w
  | Arrow p A B => on_push s (fun t e rest => exists a b, a + b <= w /\
      afford (fun i => runs_on (fun L s v => exists ω, shape (A i) ω L s /\ entries (A i) ω L s v) K t e)
        (seq 0 p) a /\
      entries B ω K rest b)
  | ForAll B => entries (B (next_atom_of ω)) (after_atom ω) K s w
  | ForAllData B => entries (B (next_data_of ω)) (after_data ω) K s w
  end.

Definition meets A ω K s w := shape A ω K s /\ entries A ω K s w.

Definition stacks A K s w := exists ω, meets A ω K s w.

Definition realizes (A : type) := runs_on (stacks A).

Lemma quiet_meets A ω K s w : is_quiet s = true -> meets A ω K s w.
Proof. intros Q. unfold meets. destruct A; simpl; now rewrite Q. Qed.

Lemma quiet_shape A ω K s : is_quiet s = true -> shape A ω K s.
Proof. intros Q. apply (quiet_meets A ω K s 0 Q). Qed.

Lemma quiet_stacks A K s w : is_quiet s = true -> stacks A K s w.
Proof. exists no_witness. now apply quiet_meets. Qed.

Lemma is_quiet_empty : is_quiet (Bottom false) = true.
Proof. simpl. now rewrite andb_false_r. Qed.

Lemma runs_on_later S K L t e w : later K L -> runs_on S K t e w -> runs_on S L t e w.
Proof. intros KL R M s v LM. eauto using later_trans. Qed.

Lemma realizes_more A K t e w v : realizes A K t e w -> w <= v -> realizes A K t e v.
Proof. intros R L M s u KM S. apply (fits_in_more _ _ _ _ (R _ _ _ KM S)). lia. Qed.

Lemma shape_later A K L : later K L -> forall ω s, shape A ω K s -> shape A ω L s.
Proof.
  intros KL. induction A; intros ω s; simpl; destruct (is_quiet s); auto.
  - eauto using fits_in_later.
  - intros []. eauto using free_weaken.
  - destruct s; simpl; auto.
Qed.

Lemma entries_later A K L : later K L ->
  forall ω s w v, entries A ω K s w -> w <= v -> entries A ω L s v.
Proof.
  intros KL. induction A; intros ω s w v; simpl; destruct (is_quiet s); eauto.
  - intros E. apply afford_more. revert E. apply afford_impl. eauto using paid_weaken.
  - destruct s; simpl; auto. intros (a & b & ? & E & ?) ?. share a b. split; eauto.
    revert E. apply afford_impl. eauto using runs_on_later.
Qed.

Lemma meets_later A ω K L s w v : meets A ω K s w -> later K L -> w <= v -> meets A ω L s v.
Proof. intros []. split; eauto using shape_later, entries_later. Qed.

Lemma stacks_later A K L s w : later K L -> stacks A K s w -> stacks A L s w.
Proof. intros KL [ω M]. exists ω. eauto using meets_later. Qed.

Lemma stacks_value D K s w :
  stacks (Value D) K s w <-> forall v, holds D v -> fits_in K (Give v s) 0.
Proof.
  unfold stacks, meets. simpl. destruct (is_quiet s) eqn:Q; split.
  - auto using quiet_give.
  - now exists no_witness.
  - now intros (_ & ? & _).
  - now exists no_witness.
Qed.

Lemma stacks_bot K s w : stacks Bot K s w -> exists initial, s = Bottom initial.
Proof. intros (ω & S & _). destruct s; simpl in S; eauto. Qed.

Lemma meets_push p A B ω K t e s w :
  meets (Arrow p A B) ω K (Push t e s) w <->
  exists a b, a + b <= w /\ afford (fun i => realizes (A i) K t e) (seq 0 p) a /\ meets B ω K s b.
Proof.
  unfold meets. simpl. split; [intros (? & a & b & ? & ? & ?)|intros (a & b & ? & ? & ? & ?)]; eauto 7.
Qed.

Lemma stacks_arrow p A B K s w :
  stacks (Arrow p A B) K s w <->
  is_quiet s = true \/ exists t e rest a b, s = Push t e rest /\ a + b <= w /\
    afford (fun i => realizes (A i) K t e) (seq 0 p) a /\ stacks B K rest b.
Proof.
  split.
  - intros [ω M]. destruct (is_quiet s) eqn:Q; [auto|right].
    pose proof (proj1 M) as S. cbn [shape] in S. rewrite Q in S. destruct s; try contradiction.
    apply meets_push in M as (a & b & ? & ? & ?). unfold stacks. eauto 10.
  - intros [Q|(t & e & rest & a & b & -> & ? & ? & ω & ?)]; [now apply quiet_stacks|].
    exists ω. apply meets_push. eauto.
Qed.

Lemma shape_forall B ω K s : shape (ForAll B) ω K s <-> shape (B (next_atom_of ω)) (after_atom ω) K s.
Proof. simpl. destruct (is_quiet s) eqn:Q; split; auto using quiet_shape. Qed.

Lemma shape_data_forall B ω K s :
  shape (ForAllData B) ω K s <-> shape (B (next_data_of ω)) (after_data ω) K s.
Proof. simpl. destruct (is_quiet s) eqn:Q; split; auto using quiet_shape. Qed.

Lemma meets_forall B ω K s w :
  meets (ForAll B) ω K s w <-> meets (B (next_atom_of ω)) (after_atom ω) K s w.
Proof. unfold meets at 1. simpl. destruct (is_quiet s) eqn:Q; split; auto using quiet_meets. Qed.

Lemma meets_data_forall B ω K s w :
  meets (ForAllData B) ω K s w <-> meets (B (next_data_of ω)) (after_data ω) K s w.
Proof. unfold meets at 1. simpl. destruct (is_quiet s) eqn:Q; split; auto using quiet_meets. Qed.

Lemma stacks_forall B K s w : stacks (ForAll B) K s w <-> exists X, stacks (B X) K s w.
Proof.
  split; [intros [ω M%meets_forall]; unfold stacks; eauto|]. intros (X & [xs ds V] & M).
  exists (Witness (X :: xs) ds V). now apply meets_forall.
Qed.

Lemma stacks_data_forall B K s w : stacks (ForAllData B) K s w <-> exists X, stacks (B X) K s w.
Proof.
  split; [intros [ω M%meets_data_forall]; unfold stacks; eauto|]. intros (X & [xs ds V] & M).
  exists (Witness xs (X :: ds) V). now apply meets_data_forall.
Qed.

(** Each stack of [B] is a stack of [A], by the same choices. *)
Definition type_below (A B : type) := forall ω K s,
  (shape B ω K s -> shape A ω K s) /\ forall w, entries B ω K s w -> entries A ω K s w.

Lemma meets_below A B ω K s w : type_below A B -> meets B ω K s w -> meets A ω K s w.
Proof. intros S []. split; now apply S. Qed.

Lemma realizes_below A B K t e w : type_below A B -> realizes A K t e w -> realizes B K t e w.
Proof. intros S R L s v KL [ω M]. apply R; auto. exists ω. eauto using meets_below. Qed.

Lemma subtype_sound A B : subtype A B -> type_below A B.
Proof.
  induction 1 as [|D E S|X r q p p' L B|p q A A' B B' L _ Args _ Result|A B _ IH|A B _ IH];
    intros ω K s; [tauto|..]; simpl; destruct (is_quiet s); try tauto; try apply IH.
  - split; eauto using holds_subtype.
  - split.
    + intros [? F]. split; auto. revert F. apply free_weaken; auto. apply B. now right.
    + intros w E%(afford_included _ _ _ _ (seq_included 0 _ _ L)). revert E. apply afford_impl.
      intros j a J%in_seq. apply paid_weaken; auto. apply B. left. lia.
  - destruct s; simpl; try tauto. split; [apply Result|].
    intros w (a & b & ? & E%(afford_included _ _ _ _ (seq_included 0 _ _ L)) & ?). share a b.
    split; [|now apply Result]. revert E. apply afford_impl. intros i c I%in_seq.
    apply realizes_below, Args. lia.
Qed.

Lemma realizes_subtype A B K t e w : subtype A B -> realizes A K t e w -> realizes B K t e w.
Proof. eauto using realizes_below, subtype_sound. Qed.

End Stacks.
