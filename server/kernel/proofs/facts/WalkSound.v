(** The machine follows one way of the walk, and spends no more than that way does. *)

From Bllp Require Export Matching Sums.

Lemma worth_by_resource rate R T :
  (forall r, R <= r -> rate r = 0) -> worth rate T = sum R (fun r => amount T r * rate r).
Proof.
  intros Free. induction T as [|[r n] T IH]; [cbn; rewrite sum_const; lia|].
  change (worth rate ((r, n) :: T)) with (n * rate r + worth rate T). rewrite IH, Nat.add_comm.
  assert (Others : forall j, j <> r -> amount ((r, n) :: T) j * rate j = amount T j * rate j).
  { intros j N. unfold amount. simpl. destruct (Nat.eqb_spec r j); [congruence|auto]. }
  symmetry. destruct (Nat.lt_ge_cases r R).
  - apply sum_bump with r; auto. unfold amount. simpl. rewrite Nat.eqb_refl. lia.
  - rewrite (Free r), Nat.mul_0_r, Nat.add_0_r by auto. apply sum_ext. intros. apply Others. lia.
Qed.

Lemma bill_worth rate arguments counts :
  worth rate (bill arguments counts) =
  sum (3 + length arguments) (fun r => counts r * worth rate (fee_of arguments r)).
Proof.
  unfold bill. induction (3 + length arguments) as [|R IH]; auto.
  rewrite seq_S, flat_map_app, worth_app, IH. cbn [sum flat_map plus]. rewrite app_nil_r. f_equal.
  unfold worth. induction (fee_of arguments R); simpl; lia.
Qed.

Lemma bill_sound rate arguments T :
  worth (fun r => worth rate (fee_of arguments r)) T = worth rate (bill arguments (amount T)).
Proof.
  rewrite bill_worth. apply worth_by_resource.
  intros [|[|[|j]]] L; try lia. simpl. rewrite (proj2 (nth_error_None _ _)); [auto|lia].
Qed.

(** What becomes of a run that enters an argument. *)
Inductive verdict := Arrives | Escapes (st : state) | Hits (resource : nat).

(** The resources that an argument enters, in order, and where it then escapes to, if it does. *)
Definition course : Type := list nat * option state.

Definition verdict_on (is_lost : nat -> bool) (c : course) :=
  match find is_lost (fst c), snd c with
  | Some r, _ => Hits r
  | None, Some st => Escapes st
  | None, None => Arrives
  end.

Lemma find_app {T} (f : T -> bool) l m : find f (l ++ m) = if find f l then find f l else find f m.
Proof. induction l as [|x l]; simpl; auto. now destruct (f x). Qed.

Lemma find_nothing {T} (l : list T) : find (fun _ => false) l = None.
Proof. now induction l. Qed.

Section WalkSound.
Context `{Overflow} `{Program} {prices : Prices}.

Definition leads is_lost (st : state) (T : spent) (last : state) (hit : option nat) :=
  forall out θ c, matches is_lost out θ st c -> reaches (goal is_lost out θ last hit) c (worth (rate out) T).

(** The way is chosen before the stacks behind the exits are. So an argument that is entered on
    many stacks has one value and one price. Nor does the way depend on which arguments are lost:
    the run leaves it at the first of those that is [entered]. *)
Definition is_followed : walking := fun st Q =>
  exists last T entered, Q last T /\ forall is_lost, leads is_lost st T last (find is_lost entered).

Definition returns st v := is_followed st (fun last _ => is_return v last).

Lemma leads_on st T next entered Q :
  (forall is_lost, leads is_lost st T next (find is_lost entered)) -> after is_followed T next Q ->
  is_followed st Q.
Proof.
  intros First (last & U & later & Post & Then).
  exists last, (T ++ U), (entered ++ later). split; auto. intros is_lost out θ c M%First.
  rewrite worth_app, find_app. apply (reaches_then _ _ _ _ _ M).
  destruct (find is_lost entered); [intros; now apply is_there|].
  intros c' [more M'%Then]. apply (reaches_weaken _ _ _ _ _ M'); auto. destruct (find is_lost later); auto.
  intros c'' [further ?]. exists (more ++ further). now rewrite app_assoc.
Qed.

Definition exile_of is_lost out θ (v : verdict) : configuration -> Prop :=
  match v with
  | Arrives => fun _ => False
  | Escapes st => goal is_lost out θ st None
  | Hits r => exile out r
  end.

Definition is_verdict is_lost n (p : passed_argument) (v : verdict) :=
  (forall st, v = Escapes st -> escape p = Some st) /\
  forall out θ B, length θ = n -> is_term B -> stands_for is_lost out θ (source p) B ->
    match v with
    | Arrives => exists B', is_term B' /\ stands_for is_lost out θ (target p) B' /\
        forall S, reaches (eq (resume B' S)) (resume B S) (worth (rate out) (fee p))
    | _ => forall S, reaches (exile_of is_lost out θ v) (resume B S) (worth (rate out) (fee p))
    end.

Lemma verdict_after is_lost n b T b' U last v :
  (forall out θ B, stands_for is_lost out θ b B -> exists B', is_term B' /\ stands_for is_lost out θ b' B' /\
     forall S, reaches (eq (resume B' S)) (resume B S) (worth (rate out) T)) ->
  is_verdict is_lost n (Passed b' last U None) v -> is_verdict is_lost n (Passed b last (T ++ U) None) v.
Proof.
  intros First [Escape Rest]. split; auto. intros out θ B Len _ (B' & Term & Stands & Gets)%First.
  specialize (Rest out θ B' Len Term Stands). simpl in *. rewrite worth_app.
  destruct v; [destruct Rest as (B'' & ? & ? & Rest); exists B''; repeat split; auto|..];
    intros S; apply (reaches_then _ _ _ _ _ (Gets S)); now intros ? <-.
Qed.

Lemma skips_sound n b T b' : skips b T b' ->
  exists entered, forall is_lost, is_verdict is_lost n (Passed b b' T None) (verdict_on is_lost (entered, None)).
Proof.
  induction 1 as [b|r b T b' _ [entered IH]|x e b T b' Found Runs _ [entered IH]].
  - exists []. split; [easy|]. intros out θ B _ ? ?. exists B. repeat split; auto using is_there.
  - exists (r :: entered). intros is_lost. unfold verdict_on. cbn [find fst snd].
    destruct (is_lost r) eqn:Lost.
    + split; [easy|]. intros out θ B _ _ Stands S. cbn [fee]. rewrite worth_app, worth_one.
      inversion_clear Stands; [congruence|]. eapply reaches_more; [eauto|lia].
    + generalize (IH is_lost). apply verdict_after. intros out θ B Stands. rewrite worth_one.
      inversion_clear Stands; [eauto|congruence].
  - exists entered. intros is_lost. generalize (IH is_lost). apply verdict_after. intros out θ B Stands.
    inversion_clear Stands as [|? ? E Env| | | |].
    destruct (stands_lookup _ _ _ _ _ _ _ Env Found) as (B' & Real & Stands).
    pose proof (stands_term _ _ _ _ _ Stands Runs). exists B'. repeat split; auto. intros S.
    apply reaches_paying with (resume B' S); auto. simpl. rewrite Real. now destruct B'.
Qed.

Lemma foreign_behaves is_lost out θ f b T : is_foreign f b T -> forall B,
  stands_for is_lost out θ b B -> is_term B /\ behaves (resume B) (worth (rate out) T) f.
Proof.
  induction 1 as [r|x e b T Found _ IH]; intros B Stands; [rewrite worth_one; now inversion Stands|].
  inversion_clear Stands as [|? ? E Env| | | |]. split; [easy|].
  destruct (stands_lookup _ _ _ _ _ _ _ Env Found) as (B' & Real & [Term Behaves]%IH).
  rewrite worth_app. eapply behaves_after; [|exact Behaves|apply le_n].
  intros S. apply reaches_paying with (resume B' S); auto. simpl. rewrite Real. now destruct B'.
Qed.

Lemma trial_runs is_lost n b T last hit out θ B S :
  leads is_lost (State (1 + n) (At b (Exit n))) T last hit ->
  length θ = n -> is_term B -> stands_for is_lost out θ b B ->
  reaches (goal is_lost out (θ ++ [eq S]) last hit) (resume B S) (worth (rate out) T).
Proof.
  intros Leads <- ? ?. apply Leads. split; [rewrite app_length; simpl; lia|].
  constructor; auto using stands_more. apply exit_stands with (eq S); auto.
  now rewrite nth_error_app2, Nat.sub_diag.
Qed.

Lemma escape_sound is_lost n b v T last hit :
  leads is_lost (State (1 + n) (At b (Exit n))) T last hit ->
  is_verdict is_lost n (Passed b (HeldValue v) T (Some last))
    (match hit with Some r => Hits r | None => Escapes last end).
Proof.
  intros Leads. split; [destruct hit; [easy|now intros ? [= <-]]|]. intros out θ B Len Term Stands.
  pose proof (fun S => trial_runs _ _ _ _ _ _ _ _ _ S Leads Len Term Stands) as Runs. destruct hit; auto.
  intros S. apply (reaches_weaken _ _ _ _ _ (Runs S)); auto. intros c [more M].
  rewrite <- app_assoc in M. eexists. exact M.
Qed.

Lemma tried_sound is_lost n b v T last hit :
  leads is_lost (State (1 + n) (At b (Exit n))) T last hit -> position last = At (HeldValue v) (Exit n) ->
  is_verdict is_lost n (Passed b (HeldValue v) T None)
    (match hit with Some r => Hits r | None => Arrives end).
Proof.
  intros Leads Position. split; [now destruct hit|]. intros out θ B Len Term Stands.
  pose proof (fun S => trial_runs _ _ _ _ _ _ _ _ _ S Leads Len Term Stands) as Runs. destruct hit; auto.
  exists (Evaluated v). repeat split; [constructor|]. intros S.
  apply (reaches_weaken _ _ _ _ _ (Runs S)); auto. intros c (more & _ & Point). rewrite Position in Point.
  inversion_clear Point as [? ? ? ? _ Value Stack|]. inversion_clear Value.
  inversion_clear Stack as [| |? ? ? Found| |].
  rewrite <- app_assoc, nth_error_app2, Len, Nat.sub_diag in Found by lia.
  injection Found as <-. now subst.
Qed.

Lemma try_sound n slots : forall next,
  try is_followed n slots next ->
  exists arguments courses, next arguments /\
    forall is_lost, Forall2 (is_verdict is_lost n) arguments (map (verdict_on is_lost) courses).
Proof.
  induction slots as [|[b|b|b] slots IH]; simpl; intros next.
  - exists [], []. split; [auto|constructor].
  - intros (last & T & entered & (v & escaped & How & (others & courses & Next & All)%IH) & Leads).
    eexists _, ((entered, escaped) :: courses). split; [exact Next|]. constructor; [|apply All].
    destruct How as [[Position ->]| ->];
      [exact (tried_sound _ _ _ _ _ _ _ (Leads is_lost) Position)
      |exact (escape_sound _ _ _ _ _ _ _ (Leads is_lost))].
  - intros (T & b' & [entered V]%(skips_sound n) & (others & courses & Next & All)%IH).
    eexists _, ((entered, None) :: courses). split; [exact Next|]. constructor; [apply V|apply All].
  - intros (f & T & _ & (others & courses & Next & All)%IH).
    eexists _, (([], None) :: courses). split; [exact Next|]. constructor; [|apply All].
    split; [easy|]. intros out θ B _ ? ?. exists B. repeat split; auto using is_there.
Qed.

Section Call.
Variables (is_lost : nat -> bool) (n : nat) (arguments : list passed_argument) (verdicts : list verdict).
Hypothesis decided : Forall2 (is_verdict is_lost n) arguments verdicts.

Definition verdict_of r := match r with S (S (S j)) => nth j verdicts Arrives | _ => Arrives end.

Definition is_lost_inside r := match verdict_of r with Arrives => false | _ => true end.

Lemma verdict_at j p : nth_error arguments j = Some p -> is_verdict is_lost n p (nth j verdicts Arrives).
Proof. revert j. induction decided; intros [|j]; simpl; auto; [easy|easy|now intros [= <-]]. Qed.

Lemma verdict_escapes r st : verdict_of r = Escapes st -> exists p, In p arguments /\ escape p = Some st.
Proof.
  destruct r as [|[|[|j]]]; try easy. simpl. revert j.
  induction decided as [|p v ? ? [Here _] Others IH]; intros [|j]; simpl; try easy; [eauto|].
  intros (q & ? & ?)%(IH Others). eauto.
Qed.

Variables (out : outside) (θ : list (stack -> Prop)) (channels : list frames).
Hypothesis taken : length θ = n.

Definition inside : outside.
Proof.
  refine {| rate r := worth (rate out) (fee_of arguments r);
            exile r := exile_of is_lost out θ (verdict_of r) |}.
  intros t. rewrite (rate_covers out t). unfold pay, worth at 1 2. cbn [map fst snd fee_of].
  now rewrite !worth_one.
Defined.

Definition behind_channels := map (frames_stand is_lost out θ) channels.

Lemma channel_stands channel s S :
  nth_error channels channel = Some s -> frames_stand is_lost out θ s S ->
  frames_stand is_lost_inside inside behind_channels (Exit channel) S.
Proof. intros Found. apply exit_stands. now apply map_nth_error. Qed.

Lemma capture_sound b b' : capture arguments channels b b' -> forall B,
  stands_for is_lost out θ b B -> stands_for is_lost_inside inside behind_channels b' B.
Proof.
  induction 1 as [v|channel s Found|j p b Found Runs _ IH|j p f Found Chain|t e kept Bound _ IH];
    intros B Stands.
  - inversion Stands. constructor.
  - inversion Stands. constructor. eauto using channel_stands.
  - pose proof (stands_term _ _ _ _ _ Stands Runs) as Term.
    pose proof (proj2 (verdict_at _ _ Found) out θ B taken Term Stands) as V.
    destruct (nth j verdicts Arrives) eqn:Verdict;
      [destruct V as (B' & ? & ? & ?); apply counted_stands with B'|apply lost_stands..];
      unfold is_lost_inside; simpl; rewrite ?Verdict, ?Found; auto.
  - destruct (foreign_behaves _ _ _ _ _ _ Chain _ Stands). constructor; auto. simpl. now rewrite Found.
  - inversion_clear Stands as [|? ? E [? ? Real All]| | | |]. do 2 constructor; auto.
    intros x b' B' Kept ?. destruct (lookup x e) eqn:Found; [eauto|]. apply Bound in Found. congruence.
Qed.

Lemma pass_sound s s' : pass arguments channels s s' -> forall S,
  frames_stand is_lost out θ s S -> frames_stand is_lost_inside inside behind_channels s' S.
Proof.
  induction 1; intros S Stands; [|eauto using channel_stands|]; inversion Stands; constructor;
    eauto using capture_sound.
Qed.

(** Where the callee's walk leaves by a channel, the machine is at the caller's stack. *)
Lemma come_back_sound how last next c :
  come_back (map Exit (seq 0 (length channels))) how = Some (position last) ->
  come_back channels how = Some next ->
  goal is_lost_inside inside behind_channels last None c -> goal is_lost out θ (State n next) None c.
Proof.
  intros Left Back (more & _ & Point). exists []. rewrite app_nil_r. split; auto.
  destruct how as [channel v| |]; simpl in *; [| |easy].
  - destruct (nth_error channels channel) as [s|] eqn:Found; [injection Back as <-|easy].
    assert (L : channel < length channels) by (apply nth_error_Some; congruence).
    rewrite nth_error_map, (nth_error_nth' _ 0), seq_nth in Left by now rewrite ?seq_length.
    injection Left as Left. rewrite <- Left in Point. inversion_clear Point as [? ? ? ? _ Value Stack|].
    inversion_clear Value. inversion_clear Stack as [| |? ? ? Behind| |]. unfold behind_channels in Behind.
    rewrite nth_error_app1, nth_error_map, Found in Behind by now rewrite map_length.
    injection Behind as <-. now apply stands_give.
  - injection Back as <-. injection Left as Left. rewrite <- Left in Point. inversion Point.
    eapply stopped_stands; eauto.
Qed.

End Call.

Lemma come_back_exists channels how last :
  come_back (map Exit (seq 0 (length channels))) how = Some last ->
  exists next, come_back channels how = Some next.
Proof.
  destruct how as [channel v| |]; simpl; eauto.
  destruct (nth_error channels channel) eqn:Found; simpl; eauto.
  apply nth_error_None in Found.
  now rewrite (proj2 (nth_error_None _ _)) by now rewrite map_length, seq_length.
Qed.

Definition course_of (courses : list course) r :=
  match r with S (S (S j)) => nth j courses ([], None) | _ => ([], None) end.

(** The course of a call, if the callee enters these arguments. *)
Fixpoint through (courses : list course) (entered : list nat) : course :=
  match entered with
  | [] => ([], None)
  | r :: later =>
      let own := course_of courses r in
      if snd own then own else (fst own ++ fst (through courses later), snd (through courses later))
  end.

Lemma through_verdict is_lost courses entered :
  let verdicts := map (verdict_on is_lost) courses in
  verdict_on is_lost (through courses entered) =
  match find (is_lost_inside verdicts) entered with Some r => verdict_of verdicts r | None => Arrives end.
Proof.
  intros verdicts. induction entered as [|r later IH]; auto.
  assert (Own : verdict_of verdicts r = verdict_on is_lost (course_of courses r)).
  { destruct r as [|[|[|j]]]; auto. exact (map_nth (verdict_on is_lost) courses ([], None) j). }
  cbn [find through]. unfold is_lost_inside at 1. rewrite Own. unfold verdict_on in *.
  destruct (course_of courses r) as [own [st|]]; cbn [fst snd] in *; rewrite ?find_app;
    destruct (find is_lost own); auto.
Qed.

Lemma arrival_followed st (Q : state -> spent -> Prop) : Q st [] -> is_followed st Q.
Proof.
  exists st, [], []. split; auto. intros is_lost out θ c M. apply is_there. exists []. now rewrite app_nil_r.
Qed.

Lemma transition_followed n b s T next Q :
  walk_step b s = Some (T, next) -> after is_followed T (State n next) Q -> is_followed (State n (At b s)) Q.
Proof. intros Step. apply leads_on with (entered_by b). intros is_lost out θ c. now apply transition_sound. Qed.

(** A callee that has [entered] these arguments comes to [next], unless one of them does not return. *)
Lemma course_followed n st arguments courses entered T next Q :
  (forall is_lost, Forall2 (is_verdict is_lost n) arguments (map (verdict_on is_lost) courses)) ->
  (forall is_lost out θ c, let verdicts := map (verdict_on is_lost) courses in
     matches is_lost out θ st c ->
     reaches (match find (is_lost_inside verdicts) entered with
              | Some r => exile_of is_lost out θ (verdict_of verdicts r)
              | None => goal is_lost out θ next None
              end) c (worth (rate out) T)) ->
  after is_followed T next Q ->
  (forall p escaped, In p arguments -> escape p = Some escaped -> after is_followed T escaped Q) ->
  is_followed st Q.
Proof.
  intros Decided Callee Returned Escaped.
  pose proof (fun is_lost => through_verdict is_lost courses entered) as Verdict. cbv zeta in *.
  destruct (through courses entered) as [outer escaped].
  apply leads_on with T (match escaped with Some st => st | None => next end) outer.
  - intros is_lost out θ c Runs%Callee. apply (reaches_weaken _ _ _ _ _ Runs (le_n _)).
    specialize (Verdict is_lost). unfold verdict_on at 1 in Verdict. cbn [fst snd] in Verdict.
    destruct (find _ entered); [rewrite <- Verdict|]; now destruct (find is_lost outer), escaped.
  - destruct escaped as [escaped|]; auto. specialize (Verdict (fun _ => false)). unfold verdict_on at 1 in Verdict.
    rewrite find_nothing in Verdict. destruct (find _ entered) as [r|]; [|discriminate].
    destruct (verdict_escapes _ _ _ _ (Decided _) _ _ (eq_sym Verdict)) as (p & ? & ?). eauto.
Qed.

(** Until the callee enters an argument that does not return, the run is the one that any value gives. *)
Theorem call_sound {key} (may_call : key -> Prop) (starts : key -> state -> Prop) answers n b s slots Q :
  (forall callee st, may_call callee -> starts callee st ->
     is_followed st (leave (exits st) (answers callee))) ->
  try is_followed n slots (makes_call may_call starts answers is_followed returns n b s Q) ->
  is_followed (State n (At b s)) Q.
Proof.
  intros Callees (arguments & courses & Call & Decided)%try_sound.
  destruct Call as (callee & channels & b' & s' & May & Starts & Focus & Stack & Rest).
  destruct (Callees _ _ May Starts) as (last & T & entered & (how & Left & Answer) & Leads).
  destruct (come_back_exists _ _ _ Left) as [next Back].
  destruct (Rest _ _ _ Answer Back) as [Returned Escaped].
  { intros v ->. exists last, T, entered. split; auto. unfold is_return. destruct channels; now inversion Left. }
  eapply course_followed with (entered := entered); [exact Decided| |exact Returned|exact Escaped].
  intros is_lost out θ c verdicts [Len Point]. specialize (Decided is_lost). fold verdicts in Decided.
  rewrite <- bill_sound. eapply reaches_weaken.
  - apply (Leads (is_lost_inside verdicts) (inside is_lost arguments verdicts out θ)
                 (behind_channels is_lost out θ channels)).
    split; [apply map_length|]. inversion_clear Point. constructor; eauto using capture_sound, pass_sound.
  - auto.
  - destruct (find (is_lost_inside verdicts) entered); eauto using come_back_sound.
Qed.

End WalkSound.
