(** When a configuration is within a budget. *)

From Bllp Require Export Sums Machine.

(** What is asked of a value that reaches the initial stack, if that is [watched]. *)
Class Watch := { watched : bool; accepted : value -> Prop }.

(** A world limits how many calls are looked at, and holds the cost that is set aside for the
    frames that wait for data. *)
Record world := World { calls : nat; reserve : nat }.

Definition later (K L : world) := calls L <= calls K /\ reserve K <= reserve L.

Lemma later_refl K : later K K.
Proof. split; lia. Qed.

Lemma later_trans K L M : later K L -> later L M -> later K M.
Proof. unfold later. lia. Qed.

#[export] Hint Resolve later_refl : core.

Definition calls_in (t : transition) := match t with OnCall => 1 | _ => 0 end.

Section Runs.
Context `{Program} {prices : Prices} `{Watch}.

Definition is_fine (o : outcome) :=
  match o with
  | Stuck => False
  | Returned initial v => watched && initial = true -> accepted v
  | _ => True
  end.

(** A stack on which anything may halt. It belongs to every type. *)
Definition is_quiet (s : stack) := match s with Bottom b => negb (watched && b) | _ => false end.

(** The run halts well or makes more than [k] calls, and until then it costs at most [n]. *)
Inductive safe (k : nat) (c : configuration) (n : nat) : Prop :=
| halts o : step c = Halt o -> is_fine o -> safe k c n
| moves t c' :
    step c = Next t c' -> charge t <= n ->
    (calls_in t <= k -> safe (k - calls_in t) c' (n - charge t)) -> safe k c n.

Lemma safe_weaken k c n : safe k c n -> forall l m, l <= k -> n <= m -> safe l c m.
Proof.
  induction 1 as [|k c n t c' S L _ IH]; intros l m ? ?; [eapply halts; eauto|].
  eapply moves; eauto; [lia|]. intros. apply IH; lia.
Qed.

Definition fits_in (K : world) (c : configuration) (n : nat) := safe (calls K) c (n + reserve K).

Lemma fits_in_later K L c n m : fits_in K c n -> later K L -> n <= m -> fits_in L c m.
Proof. intros S [] ?. apply (safe_weaken _ _ _ S); lia. Qed.

Lemma fits_in_more K c n m : fits_in K c n -> n <= m -> fits_in K c m.
Proof. eauto using fits_in_later. Qed.

Lemma fits_in_step K c t c' n m :
  step c = Next t c' -> fits_in K c' n -> n + charge t <= m -> fits_in K c m.
Proof. intros E S L. eapply moves; eauto; [lia|]. intros _. apply (safe_weaken _ _ _ S); lia. Qed.

Lemma quiet_give K v s : is_quiet s = true -> fits_in K (Give v s) 0.
Proof.
  destruct s; try discriminate. simpl. intros Q. eapply halts; [reflexivity|].
  simpl. intros E. now rewrite E in Q.
Qed.

(** If calls are not free, there is no budget for as many as are looked at. So the run ends. *)
Lemma safe_ends k c n :
  safe k c n -> 0 < charge OnCall -> n <= k ->
  exists fuel trace o, run fuel c = (trace, Some o) /\ is_fine o.
Proof.
  intros S Paid. induction S as [k c n o E F|k c n t c' E L _ IH]; intros Enough.
  - exists 0, [], o. simpl. now rewrite E.
  - assert (calls_in t <= charge t) by (destruct t; simpl; lia).
    destruct IH as (fuel & trace & o & R & F); try lia.
    exists (S fuel), (t :: trace), o. simpl. now rewrite E, R.
Qed.

Lemma safe_run fuel : forall k c n, safe k c n -> fuel <= k ->
  cost prices (fst (run fuel c)) <= n /\ forall o, snd (run fuel c) = Some o -> is_fine o.
Proof.
  unfold cost. induction fuel as [|fuel IH]; intros k c n [o E F|t c' E L S] Enough;
    simpl; rewrite E; simpl; try (split; [lia|congruence]).
  assert (calls_in t <= 1) by (destruct t; simpl; lia).
  destruct (IH _ _ _ (S ltac:(lia)) ltac:(lia)). destruct (run fuel c'). simpl in *.
  split; [lia|auto].
Qed.

End Runs.
