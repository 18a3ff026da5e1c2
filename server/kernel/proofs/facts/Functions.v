(** What is assumed of a function argument of the root. *)

From Bllp Require Export Prepaid.

(** A function of data. The walk reads its type and its [rates]. It does not read the [entries_at]
    some values, which are the arguments that it enters, in order, nor its [result_at] them. *)
Record unknown_function := {
  rates : list nat;
  accepts : list value -> Prop;
  (** [None] is the end of the run, for a result of type [bot]. *)
  may_give : option value -> Prop;
  entries_at : list value -> list nat;
  result_at : list value -> option value;
  keeps_type values : accepts values -> may_give (result_at values);
  keeps_rates values j : accepts values -> count_occ Nat.eq_dec (entries_at values) j <= nth j rates 0;
}.

Definition push_all (closures : list (term * environment)) (rest : stack) :=
  fold_right (fun c => Push (fst c) (snd c)) rest closures.

Section Functions.
Context `{Overflow} `{Program} {prices : Prices}.

Definition has_result (result : option value) (S : stack) : configuration -> Prop :=
  match result with
  | Some v => eq (Give v S)
  | None => halts_with (fun o => o <> Stuck /\ forall v, o <> Returned true v)
  end.

(** The code that is entered by [start] is the function [f], and a call costs [own] and the [fee] for
    each entry. An argument comes to its value, or it is [lost] and takes the run [elsewhere]. *)
Definition behaves (start : stack -> configuration) (own : nat) (f : unknown_function) :=
  forall values closures S (lost : nat -> bool) (elsewhere : nat -> configuration -> Prop) (fee : nat -> nat),
    accepts f values -> length closures = length values ->
    (result_at f values = None -> exists initial, S = Bottom initial) ->
    (forall j t E v S', nth_error closures j = Some (t, E) -> nth_error values j = Some v ->
       reaches (if lost j then elsewhere j else eq (Give v S')) (Enter t E S') (fee j)) ->
    reaches (match find lost (entries_at f values) with
             | Some j => elsewhere j
             | None => has_result (result_at f values) S
             end)
      (start (push_all closures S)) (own + list_sum (map fee (entries_at f values))).

Lemma behaves_after start start' m own total f :
  (forall S, reaches (eq (start' S)) (start S) m) -> behaves start' own f -> m + own <= total ->
  behaves start total f.
Proof.
  intros First Rest L values closures S lost elsewhere fee ? ? ? ?.
  apply reaches_more with (m + (own + list_sum (map fee (entries_at f values)))); [|lia].
  apply (reaches_then _ _ _ _ _ (First _)). intros ? <-. now apply Rest.
Qed.

Lemma behaves_more start own total f : behaves start own f -> own <= total -> behaves start total f.
Proof. apply behaves_after with (m := 0). intros. now apply is_there. Qed.

End Functions.
