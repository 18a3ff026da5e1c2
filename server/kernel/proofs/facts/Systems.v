(** First-order procedures and their runs: [system.rs]. Claims about them: [claims.rs]. *)

From Bllp Require Export Overflow Linear.

Inductive kind := Natural | Signed.

Definition has_kinds `{Overflow} (kinds : list kind) (ρ : valuation) :=
  forall x k, nth_error kinds x = Some k -> match k with Natural => 0 <= ρ x | Signed => is_int (ρ x) end.

(** An operation that may overflow. What it [says] holds only if it does not. *)
Record arithmetic := {
  place : nat;
  result : nat;
  says : list linear;
  exact_result : option linear;
  factors : option (linear * linear);
}.

Record call := { callee : nat; passes : list linear; comes_back : nat; receives : list nat }.

Inductive event :=
| Fact (e : linear)
| Clause (alternatives : list (list linear))
| Arithmetic (operation : arithmetic)
| Call (c : call).

(** A sum of products of variables. *)
Definition tally := list (Z * list nat).

Record path := {
  variables : list kind;
  events : list event;
  exit : nat;
  (** What it spends of each resource, then its results. *)
  outputs : list tally;
}.

Record procedure := { arity : nat; kinds : list kind; paths : list path }.

Definition numbered (values : list Z) : valuation := fun x => nth x values 0.

Definition product_at (ρ : valuation) (xs : list nat) := fold_right (fun x rest => ρ x * rest) 1 xs.

Definition tally_at ρ (t : tally) :=
  fold_right (fun term rest => fst term * product_at ρ (snd term) + rest) 0 t.

Definition is_exact ρ (o : arithmetic) :=
  all_hold ρ (says o) /\
  forall a b, factors o = Some (a, b) -> ρ (result o) = value_at ρ a * value_at ρ b.

Definition inputs_of ρ (c : call) := map (value_at ρ) (passes c).

Class System := {
  procedures : nat -> procedure;
  (** The places of the operations that are marked. *)
  is_marked : nat -> bool;
}.

Section Runs.
Context `{Overflow} `{System}.

Definition own_inputs (ρ : valuation) p := map ρ (seq 0 (arity (procedures p))).

Definition may_hold ρ (o : arithmetic) :=
  up_to_overflow && is_marked (place o) = true \/
  (exists e, exact_result o = Some e /\ in_range (value_at ρ e)) -> is_exact ρ o.

(** [runs p inputs exit outputs]: a call takes some path to its end. *)
Inductive runs : nat -> list Z -> nat -> list Z -> Prop :=
| along p way ρ :
    In way (paths (procedures p)) -> has_kinds (variables way) ρ -> happen ρ (events way) ->
    has_kinds (kinds (procedures p)) (numbered (own_inputs ρ p ++ map (tally_at ρ) (outputs way))) ->
    runs p (own_inputs ρ p) (exit way) (map (tally_at ρ) (outputs way))

with happen : valuation -> list event -> Prop :=
| nothing_yet ρ : happen ρ []
| then_fact ρ before e : happen ρ before -> 0 <= value_at ρ e -> happen ρ (before ++ [Fact e])
| then_clause ρ before c : happen ρ before -> clause_holds ρ c -> happen ρ (before ++ [Clause c])
| then_arithmetic ρ before o : happen ρ before -> may_hold ρ o -> happen ρ (before ++ [Arithmetic o])
| then_call ρ before c :
    happen ρ before -> runs (callee c) (inputs_of ρ c) (comes_back c) (map ρ (receives c)) ->
    happen ρ (before ++ [Call c]).

(** [is_made inner outer]: the call [outer] comes to a point where it makes the call [inner]. *)
Inductive is_made : nat * list Z -> nat * list Z -> Prop :=
| on_the_way p way ρ before c after :
    In way (paths (procedures p)) -> events way = before ++ Call c :: after ->
    has_kinds (variables way) ρ -> happen ρ before ->
    is_made (callee c, inputs_of ρ c) (p, own_inputs ρ p).

End Runs.

Inductive norm :=
| Positive (e : linear)
| Log (e : linear)
| LogGap (a b : linear)
| Least (a b : linear)
| Greatest (a b : linear).

Definition norm_at ρ (n : norm) : Z :=
  let positive e := Z.max (value_at ρ e) 0 in
  let log e := Z.log2_up (value_at ρ e) in
  match n with
  | Positive e => positive e
  | Log e => log e
  | LogGap a b => Z.max (log a - log b) 0
  | Least a b => Z.min (positive a) (positive b)
  | Greatest a b => Z.max (positive a) (positive b)
  end.

(** A sum of products of binomials of norms. *)
Definition norm_polynomial := list (Q * list (norm * nat)).

Definition norms_at ρ (product : list (norm * nat)) : Z :=
  fold_right (fun f rest => binomial (norm_at ρ (fst f)) (snd f) * rest) 1 product.

Definition bound_at (inputs : list Z) (b : norm_polynomial) : Q :=
  fold_right (fun term rest => fst term * norms_at (numbered inputs) (snd term) + rest)%Q 0%Q b.

(** An output is at most a bound less a refund, which is in multiples of natural results. *)
Record ceiling_claim := { output : nat; at_most_bound : norm_polynomial; refund : list (nat * Q) }.

Definition refund_at (values : list Z) (c : ceiling_claim) : Q :=
  fold_right (fun term rest => snd term * numbered values (fst term) + rest)%Q 0%Q (refund c).

(** A claim numbers the inputs first, then the outputs. Its facts may go on to some [norms]. *)
Record claim := {
  requires : list linear;
  level : nat;
  rank : norm_polynomial;
  norms : list norm;
  facts_at : nat -> list linear;
  ceilings : list ceiling_claim;
}.

Definition is_under_ceiling inputs outputs (c : ceiling_claim) :=
  (numbered (inputs ++ outputs) (output c) <=
   bound_at inputs (at_most_bound c) - refund_at (inputs ++ outputs) c)%Q.

Definition norms_of (c : claim) inputs := map (norm_at (numbered inputs)) (norms c).

Definition facts_hold (c : claim) inputs exit outputs :=
  all_hold (numbered (inputs ++ outputs ++ norms_of c inputs)) (facts_at c exit).

(** What a claim says of a call that has ended. *)
Definition is_kept (c : claim) inputs exit outputs :=
  facts_hold c inputs exit outputs /\ Forall (is_under_ceiling inputs outputs) (ceilings c).
