(** A call of a function argument of the root costs its price, and each argument's times its rate. *)

From Bllp Require Export WalkSound.

Lemma find_map {T U} (f : U -> bool) (g : T -> U) l :
  find f (map g l) = option_map g (find (fun x => f (g x)) l).
Proof. induction l as [|x l]; simpl; auto. now destruct (f (g x)). Qed.

Lemma rates_pay rate arguments f values : accepts f values ->
  list_sum (map (fun j => worth rate (fee_of arguments (3 + j))) (entries_at f values)) <=
  worth rate (bill arguments (rate_counts f)).
Proof.
  intros Accepts. set (T := map (fun j => (3 + j, 1)) (entries_at f values)).
  assert (Within : forall r, amount T r <= rate_counts f r).
  { unfold T, amount. intros [|[|[|j]]]; try solve [clear T; now induction (entries_at f values)].
    apply Nat.le_trans with (2 := keeps_rates f values j Accepts). clear T.
    induction (entries_at f values) as [|i l]; simpl in *; auto.
    destruct (Nat.eq_dec i j), (Nat.eqb_spec i j); lia. }
  apply Nat.le_trans with (worth (fun r => worth rate (fee_of arguments r)) T).
  - unfold T. unfold worth at 2. rewrite map_map. apply Nat.eq_le_incl. f_equal. apply map_ext.
    intros j. symmetry. apply Nat.mul_1_l.
  - rewrite bill_sound, !bill_worth. induction (3 + length arguments) as [|R IH]; auto.
    apply Nat.add_le_mono; auto. apply Nat.mul_le_mono_r, Within.
Qed.

Section Foreign.
Context `{Overflow} `{Program} {prices : Prices}.

Lemma pushed_stand is_lost out θ rest bs : forall S,
  frames_stand is_lost out θ (fold_right Pushed rest bs) S ->
  exists closures S', S = push_all closures S' /\ frames_stand is_lost out θ rest S' /\
    length closures = length bs /\
    forall j b t E, nth_error bs j = Some b -> nth_error closures j = Some (t, E) ->
      stands_for is_lost out θ b (Closure t E).
Proof.
  induction bs as [|b bs IH]; intros S Stack; [exists [], S; repeat split; auto; now intros []|].
  inversion_clear Stack as [| | |? t E ? ? ? Others|]. destruct (IH _ Others) as (closures & S' & -> & ? & ? & All).
  exists ((t, E) :: closures), S'. repeat split; simpl; auto. intros [|j]; [simpl; congruence|apply All].
Qed.

Theorem foreign_sound n r f s slots Q :
  try is_followed n slots (calls_foreign is_followed n r f s Q) -> is_followed (State n (At (Foreign r f) s)) Q.
Proof.
  intros (arguments & courses & (values & rest & -> & Values & Accepts & Returned & Escaped) & Decided)%try_sound.
  destruct (Returned _ (keeps_type f _ Accepts)) as [Bot Rest].
  eapply course_followed with (entered := map (Nat.add 3) (entries_at f values));
    [exact Decided| |exact Rest|exact Escaped].
  intros is_lost out θ c verdicts [Len Point]. specialize (Decided is_lost). fold verdicts in Decided.
  inversion_clear Point as [? B ? S _ Focus Stack|]. inversion_clear Focus as [| | | | |? ? ? _ Behaves].
  apply pushed_stand in Stack as (closures & S' & -> & Stack & Count & Closures).
  eapply reaches_weaken.
  - apply (Behaves values closures S' (fun j => is_lost_inside verdicts (3 + j))
      (fun j => exile_of is_lost out θ (verdict_of verdicts (3 + j)))
      (fun j => worth (rate out) (fee_of arguments (3 + j))) Accepts).
    + apply (f_equal (@length _)) in Values. rewrite !map_length in *. congruence.
    + intros ->%Bot. inversion Stack. eauto.
    + intros j t E v S'' Closure_at Value_at. apply (map_nth_error HeldValue) in Value_at.
      rewrite <- Values, nth_error_map in Value_at.
      destruct (nth_error arguments j) as [p|] eqn:Found; [injection Value_at as Target|easy].
      pose proof (proj2 (verdict_at _ _ _ _ Decided _ _ Found) out θ (Closure t E) Len I
                    (Closures _ _ _ _ (map_nth_error source _ _ Found) Closure_at)) as V.
      unfold is_lost_inside. cbn [Nat.add verdict_of fee_of]. rewrite Found.
      destruct (nth j verdicts Arrives); [|apply V..].
      destruct V as (B' & _ & Stands & Gets). rewrite Target in Stands. inversion Stands; subst. apply Gets.
  - rewrite worth_app, worth_one. now apply Nat.add_le_mono_l, rates_pay.
  - rewrite find_map. destruct (find _ (entries_at f values)); [auto|]. intros c' Result.
    exists []. rewrite app_nil_r. split; auto. destruct (result_at f values); simpl in *.
    + subst c'. now apply stands_give.
    + destruct Result as (o & ? & ? & ?). now apply stopped_stands with o.
Qed.

End Foreign.
