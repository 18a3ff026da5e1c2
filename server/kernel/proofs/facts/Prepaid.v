(** A frame is returned to at most once. So its returns may be paid for when it is pushed. *)

From Bllp Require Export Machine.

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
Context `{Program} {prices : Prices}.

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

(** The run from [c] comes to a configuration in [P], for at most [n] at prepaid prices. *)
Inductive reaches (P : configuration -> Prop) : configuration -> nat -> Prop :=
| is_there c n : P c -> reaches P c n
| gets_there c t c' m n : step c = Next t c' -> reaches P c' m -> prepaid t + m <= n -> reaches P c n.

Lemma reaches_more P c m n : reaches P c m -> m <= n -> reaches P c n.
Proof. intros [] ?; [now left|eright; eauto; lia]. Qed.

Lemma reaches_then (P R : configuration -> Prop) c m n :
  reaches P c m -> (forall c', P c' -> reaches R c' n) -> reaches R c (m + n).
Proof.
  intros First Rest. induction First; [eapply reaches_more; [eauto|lia]|eright; eauto; lia].
Qed.

Lemma reaches_weaken (P R : configuration -> Prop) c m n :
  reaches P c m -> m <= n -> (forall c', P c' -> R c') -> reaches R c n.
Proof. intros First L I. apply reaches_more with (m + 0); [|lia]. eauto using reaches_then, is_there. Qed.

Lemma reaches_halt (P : outcome -> Prop) c n :
  reaches (fun last => exists o, step last = Halt o /\ P o) c n ->
  exists fuel trace o, run fuel c = (trace, Some o) /\ P o /\
    cost prices trace <= n + debt c * charge OnReturn.
Proof.
  unfold cost. induction 1 as [c n (o & E & ?)|c t c' m n E _ (fuel & trace & o & R & ? & ?)].
  - exists 0, [], o. simpl. rewrite E. auto with arith.
  - exists (S fuel), (t :: trace), o. simpl. rewrite E, R. apply prepaid_step in E. repeat split; auto. lia.
Qed.

End Prepaid.
