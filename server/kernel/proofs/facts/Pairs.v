(** A call gives the same result each time, so a pair ends with the results of its two calls. *)

From Bllp Require Export WalkSound.

Section Pairs.
Context `{Overflow} `{Program} {prices : Prices}.
Variables (out : outside) (is_given : unknown_function -> Prop) (most : nat).
Hypothesis given_behave : forall f, is_given f -> exists t, behaves (Enter t []) most f.

Notation same_call := (same_call is_given).

(** A caller that hands over each argument in a variable. *)
Definition direct : outside.
Proof.
  refine {| rate r := rate out r + (prepaid OnVariable + most); exile _ _ := False |}.
  intros t. apply (Nat.le_trans _ _ _ (rate_covers out t)). unfold worth.
  induction (pay t) as [|item T IH]; [auto|]. apply Nat.add_le_mono; [|exact IH].
  apply Nat.mul_le_mono_l, Nat.le_add_r.
Defined.

Notation none_lost := (fun _ : nat => false).
Notation initial := [eq (Bottom true)].
Notation stands := (stands_for none_lost direct initial).

Lemma variable_stands r b B : is_term B -> stands b B -> stands (Counted r b) (Closure (Var 0) [(0, B)]).
Proof.
  intros Term Stands. apply counted_stands with B; try easy. intros S.
  apply gets_there with OnVariable (resume B S) 0; [now destruct B|now apply is_there|].
  cbn [rate direct]. lia.
Qed.

Lemma alike_stand b b' : alike is_given b b' ->
  exists B, is_term B /\ stands b B /\ stands b' B /\ (is_counted b = true -> exists t E, B = Closure t E).
Proof.
  induction 1 as [v|r r' b b' _ (B & ? & ? & ? & _)|r r' f [t Behaves]%given_behave|t
                 |t x b b' e e' _ (B & _ & ? & ? & _) _ (C & _ & Own & Other & _)].
  - exists (Evaluated v). repeat split; now try constructor.
  - exists (Closure (Var 0) [(0, B)]). repeat split; eauto using variable_stands.
  - exists (Closure t []). repeat split; eauto; (constructor; [easy|]);
      apply (behaves_more _ _ _ _ Behaves); cbn [rate direct]; lia.
  - exists (Closure t []). repeat split; eauto; constructor; now constructor.
  - inversion Own as [|? ? E| | | |]; subst. inversion Other; subst. exists (Closure t ((x, B) :: E)).
    repeat split; eauto; constructor; now apply stands_bind.
Qed.

(** One configuration of the machine is the start of both. *)
Lemma same_call_matches st st' : same_call st st' ->
  exists c, matches none_lost direct initial st c /\ matches none_lost direct initial st' c.
Proof.
  intros [b b' s s' (B & ? & ? & ? & _)%alike_stand Same].
  assert (exists S, frames_stand none_lost direct initial s S /\ frames_stand none_lost direct initial s' S)
    as (S & ? & ?).
  { induction Same as [|a a' s s' Counts (A & _ & ? & ? & By_name)%alike_stand _ (S & ? & ?)].
    - exists (Bottom true). split; now apply exit_stands with (eq (Bottom true)).
    - destruct (By_name Counts) as (t & E & ->). exists (Push t E S). split; now apply pushed_stands. }
  exists (resume B S). split; (split; [reflexivity|now constructor]).
Qed.

Definition is_outcome (last : state) (o : outcome) :=
  (forall v, is_return v last -> o = Returned true v) /\
  (position last = Stopped -> forall v, o <> Returned true v).

Definition is_end (last : state) := position last = Stopped \/ exists v, is_return v last.

Lemma way_halts st T last entered c :
  leads none_lost st T last (find none_lost entered) -> is_end last -> matches none_lost direct initial st c ->
  reaches (halts_with (is_outcome last)) c (worth (rate direct) T).
Proof.
  rewrite find_nothing. intros Leads End Runs%Leads. apply (reaches_weaken _ _ _ _ _ Runs (le_n _)).
  intros c' (more & _ & Point). unfold is_outcome, is_end, is_return in *.
  destruct End as [End|[v End]]; rewrite End in *.
  - inversion_clear Point as [|? o]. now exists o.
  - inversion_clear Point as [? ? ? ? _ Value Stack|]. inversion_clear Value.
    inversion_clear Stack as [| |? ? ? Found| |]. injection Found as <-. subst.
    exists (Returned true v). repeat split; congruence.
Qed.

Lemma same_result st st' v (Q : state -> spent -> Prop) :
  returns st v -> same_call st st' -> is_followed st' Q -> (forall last T, Q last T -> is_end last) ->
  exists last T, Q last T /\ is_return v last.
Proof.
  intros (known & U & before & Known & First) (c & Own & Other)%same_call_matches
    (last & T & entered & Post & Again) Ends.
  exists last, T. split; auto. apply Ends in Post.
  pose proof (way_halts _ _ _ _ _ (First _) (or_intror (ex_intro _ v Known)) Own) as Halts.
  destruct (one_outcome _ _ _ _ Halts _ (way_halts _ _ _ _ _ (Again _) Post Other))
    as (o & [Value _] & Same & Stops).
  specialize (Value v Known). destruct Post as [End|[w End]]; [now destruct (Stops End v)|].
  specialize (Same w End). congruence.
Qed.

Theorem pair_sound first first' v second second' w allowed :
  returns first v -> returns second w -> same_call first first' -> same_call second second' ->
  walk_pair is_followed first' second' allowed -> exists counts, allowed (Both v w) counts.
Proof.
  intros First Second Same Same' Walk.
  destruct (same_result _ _ _ _ First Same Walk) as (last & T & [[End _]|(v' & End & Rest)] & Known);
    [unfold is_end; intros ? ? [[]|(? & ? & _)]; eauto|unfold is_return in *; congruence|].
  destruct (same_result _ _ _ _ Second Same' Rest) as (last' & U & [[End' _]|(w' & End' & Allowed)] & Known');
    [unfold is_end; intros ? ? [[]|(? & ? & _)]; eauto|unfold is_return in *; congruence|].
  exists (amount (T ++ U)). unfold is_return in *. congruence.
Qed.

End Pairs.
