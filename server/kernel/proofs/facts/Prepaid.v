(** A frame is returned to at most once. So its returns may be paid for when it is pushed. *)

From Bllp Require Export Overflow.

(** The most returns that are pending on any one stack that can still be reached. *)
Fixpoint pending_in (x : entry) : nat :=
  match x with
  | Closure _ e => list_max (map (fun '(_, x) => pending_in x) e)
  | Evaluated _ => 0
  | Captured s => pending s
  end

with pending (s : stack) : nat :=
  let under e rest := max (list_max (map (fun '(_, x) => pending_in x) e)) rest in
  match s with
  | Bottom _ => 0
  | Push _ e rest => under e (pending rest)
  | AwaitLeft _ _ e rest => 2 + under e (pending rest)
  | AwaitRight _ _ rest => 1 + pending rest
  | AwaitField _ _ _ todo e rest => 1 + length todo + under e (pending rest)
  | AwaitLet _ _ e rest | AwaitMatch _ e rest => 1 + under e (pending rest)
  end.

Notation pending_among e := (list_max (map (fun '(_, x) => pending_in x) (e : environment))).

Definition debt (c : configuration) :=
  match c with Enter _ e s => max (pending_among e) (pending s) | Give _ s => pending s end.

Lemma pending_lookup x found e : lookup x e = Some found -> pending_in found <= pending_among e.
Proof.
  induction e as [|[y other] e IH]; simpl; [easy|]. destruct (x =? y); [intros [= ->]|intros ?%IH]; lia.
Qed.

Lemma pending_select v arms e t e' : select v arms e = Some (t, e') -> pending_among e' = pending_among e.
Proof.
  induction arms as [|[[d c xs|x] u] arms IH]; simpl; [easy| |now intros [= _ <-]].
  destruct v as [|d' c' vs]; auto. destruct (_ && _); auto. intros [= _ <-]. clear IH. revert vs e.
  induction xs as [|x xs IH]; intros [|v vs] e; simpl; auto. now rewrite IH.
Qed.

Section Prepaid.
Context `{Overflow} `{Program} {prices : Prices}.

Definition prepaid (t : transition) := match t with OnReturn => 0 | _ => price t end.

Lemma prepaid_step c t c' :
  step c = Next t c' -> charge t + debt c' * charge OnReturn <= prepaid t + debt c * charge OnReturn.
Proof.
  intros E. enough (match t with
    | OnReturn => debt c' < debt c
    | OnMatch => debt c' <= debt c + 1
    | OnOperator => debt c' <= debt c + 2
    | OnConstructor fields => debt c' <= debt c + fields
    | _ => debt c' <= debt c
    end) by (destruct t; unfold prepaid, price; nia).
  destruct c as [[] e s|v []]; unfold step, enter, give, next_field in E;
    repeat match type of E with context [match ?x with _ => _ end] => destruct x eqn:?; try discriminate end;
    try discriminate; injection E as <- <-;
    repeat match goal with
           | Found : lookup _ _ = _ |- _ => apply pending_lookup in Found
           | Found : select _ _ _ = _ |- _ => apply pending_select in Found
           end; cbn - [max] in *; unfold list_max in *; lia.
Qed.

(** The machine, with the marked operations taken as exact. *)
Definition exact_step (c : configuration) :=
  match c with
  | Give v (AwaitRight o l rest) =>
      match l, v with
      | Integer a, Integer b => Next OnReturn (Give (walk_operate o a b) rest)
      | _, _ => Halt Stuck
      end
  | _ => step c
  end.

Lemma exact_or_overflow c : exact_step c = step c \/ is_overflow c.
Proof.
  destruct c as [|v [| | |o [a|] rest| | |]]; auto. destruct v as [b|]; auto.
  destruct (same_or_overflow o a b rest) as [Same|]; auto. left. unfold exact_step. now rewrite Same.
Qed.

Lemma exact_halt c o : step c = Halt o -> exact_step c = Halt o.
Proof. destruct c as [|v [| | |? [a|] rest| | |]]; auto. now destruct v. Qed.

(** The exact run from [c] comes to a configuration in [P], for at most [n] at prepaid prices. *)
Inductive reaches (P : configuration -> Prop) : configuration -> nat -> Prop :=
| is_there c n : P c -> reaches P c n
| gets_there c t c' m n : exact_step c = Next t c' -> reaches P c' m -> prepaid t + m <= n -> reaches P c n.

Lemma reaches_more P c m n : reaches P c m -> m <= n -> reaches P c n.
Proof. intros [] ?; [now apply is_there|eapply gets_there; eauto; lia]. Qed.

Lemma reaches_then (P R : configuration -> Prop) c m n :
  reaches P c m -> (forall c', P c' -> reaches R c' n) -> reaches R c (m + n).
Proof.
  intros First Rest. induction First; [eapply reaches_more; [eauto|lia]|eapply gets_there; eauto; lia].
Qed.

Lemma reaches_weaken (P R : configuration -> Prop) c m n :
  reaches P c m -> m <= n -> (forall c', P c' -> R c') -> reaches R c n.
Proof. intros First L I. apply reaches_more with (m + 0); [|lia]. eauto using reaches_then, is_there. Qed.

Definition halts_with (P : outcome -> Prop) c := exists o, step c = Halt o /\ P o.

Lemma one_outcome P R c m :
  reaches (halts_with P) c m -> forall n, reaches (halts_with R) c n -> exists o, P o /\ R o.
Proof.
  induction 1 as [c m (o & E%exact_halt & ?)|c t c' m ? E _ IH _]; intros k Other;
    destruct Other as [c k (o' & E'%exact_halt & ?)|c t' c'' k ? E' Rest _]; try congruence.
  - exists o. split; congruence.
  - apply (IH k). congruence.
Qed.

(** The configuration after [fuel] transitions, or the last one. *)
Fixpoint advance (fuel : nat) (c : configuration) :=
  match fuel, step c with S fuel, Next _ c' => advance fuel c' | _, _ => c end.

Lemma reaches_halt (P : outcome -> Prop) c n :
  reaches (halts_with P) c n ->
  exists fuel, cost prices (fst (run fuel c)) <= n + debt c * charge OnReturn /\
    ((exists o, snd (run fuel c) = Some o /\ P o) \/ is_overflow (advance fuel c)).
Proof.
  unfold cost. induction 1 as [c n (o & E & ?)|c t c' m n E _ (fuel & ? & ?)].
  - exists 0. simpl. rewrite E. split; simpl; [lia|eauto].
  - destruct (exact_or_overflow c) as [Same|].
    + rewrite Same in E. exists (S fuel). simpl. rewrite E. apply prepaid_step in E.
      destruct (run fuel c'). simpl in *. split; [lia|auto].
    + exists 0. simpl. destruct (step c); (split; [simpl; lia|auto]).
Qed.

End Prepaid.
