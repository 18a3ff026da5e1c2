(** What the checker asks of claims: [check.rs] and [scene/].

    An obligation holds at each valuation that fits the scene, which is what a certificate shows.
    A norm stands for its value; [Known.v] has the facts by which a scene knows that. Only what some
    proof cites is checked, so the claims here are those, and [is_cited] picks the operations. *)

From Bllp Require Export Systems.

Class Claims := { claims : nat -> claim; is_cited : arithmetic -> Prop }.

Section Obligations.
Context `{Overflow} `{System} `{Claims}.

Definition is_assumed ρ (e : event) :=
  match e with
  | Fact e => 0 <= value_at ρ e
  | Clause c => clause_holds ρ c
  | Arithmetic o => is_cited o -> is_exact ρ o
  | Call c => facts_hold (claims (callee c)) (inputs_of ρ c) (comes_back c) (map ρ (receives c))
  end.

(** What is known after the events [before] of a path. *)
Definition scene p (way : path) (before : list event) ρ :=
  has_kinds (variables way) ρ /\ all_hold (numbered (own_inputs ρ p)) (requires (claims p)) /\
  Forall (is_assumed ρ) before.

Section Upper.
Variable before : list event.
Variable ρ : valuation.

(** The callee's ceiling [top] is about the variable [x] of the call [c]. *)
Definition has_ceiling x c top :=
  In (Call c) before /\ In top (ceilings (claims (callee c))) /\
  exists at_, nth_error (receives c) at_ = Some x /\ output top = (length (passes c) + at_)%nat.

(** [raised x u]: the variable is replaced by the natural number [u]. *)
Inductive raised : nat -> Z -> Prop :=
| raise_to x e u : ρ x <= value_at ρ e -> above (value_at ρ e) u -> raised x u
| raise_product o a b u v u' v' :
    In (Arithmetic o) before -> is_cited o -> factors o = Some (a, b) ->
    above (value_at ρ a) u -> above (value_at ρ b) v ->
    above (- value_at ρ a) u' -> above (- value_at ρ b) v' -> raised (result o) (u * v + u' * v')
| raise_ceiling x c top u : has_ceiling x c top -> rounded (inputs_of ρ c) (at_most_bound top) u -> raised x u

(** In place of the positive part of an expression. *)
with above : Z -> Z -> Prop :=
| nothing_raised rest : above rest (Z.max rest 0)
| term_raised factor x u rest v :
    0 < factor -> raised x u -> above rest v -> above (rest + factor * ρ x) (v + factor * u)

(** In place of a product of norms of a call's inputs. *)
with passed : list Z -> list (norm * nat) -> Z -> Prop :=
| no_norm inputs : passed inputs [] 1
| norm_kept inputs n k others v :
    passed inputs others v -> passed inputs ((n, k) :: others) (binomial (norm_at (numbered inputs) n) k * v)
| norm_raised inputs n e k u others v :
    n = Positive e \/ n = Log e -> above (value_at (numbered inputs) e) u ->
    passed inputs others v -> passed inputs ((n, k) :: others) (binomial u k * v)
(** The rule [word]. [Known.v] shows that its [most] is such a number. *)
| norm_capped inputs e k most others v :
    value_at (numbered inputs) e <= most ->
    passed inputs others v -> passed inputs ((Log e, k) :: others) (binomial (Z.log2_up most) k * v)

(** In place of a bound, with its coefficients rounded up. *)
with rounded : list Z -> norm_polynomial -> Z -> Prop :=
| no_term inputs : rounded inputs [] 0
| one_more_term inputs c product u others v :
    passed inputs product u -> rounded inputs others v ->
    rounded inputs ((c, product) :: others) (Qceiling c * u + v).

Inductive passed_bound (inputs : list Z) : norm_polynomial -> Q -> Prop :=
| no_summand : passed_bound inputs [] 0
| one_more_summand c product u others v :
    passed inputs product u -> passed_bound inputs others v ->
    passed_bound inputs ((c, product) :: others) (c * u + v).

(** Outside a binomial a variable may be replaced by a fraction, so a refund can be taken. *)
Inductive at_most (x : nat) : Q -> Prop :=
| itself : at_most x (ρ x)
| wholly u : raised x u -> at_most x u
| with_refund c top u :
    has_ceiling x c top -> passed_bound (inputs_of ρ c) (at_most_bound top) u ->
    at_most x (u - refund_at (inputs_of ρ c ++ map ρ (receives c)) top).

(** In place of an output. Each variable of a longer product is natural. *)
Inductive upper : tally -> Q -> Prop :=
| no_product : upper [] 0
| product_kept c xs others v : upper others v -> upper ((c, xs) :: others) ((c * product_at ρ xs)%Z + v)
| product_raised c xs us others v :
    0 < c -> length xs = 1%nat \/ Forall (fun x => 0 <= ρ x) xs -> Forall2 at_most xs us ->
    upper others v -> upper ((c, xs) :: others) (c * fold_right Qmult 1%Q us + v).

(** In place of a fact's terms. Only an output with a negative factor is raised. *)
Inductive lower (inputs : list Z) (outs : list tally) (later : list Z) : list (nat * Z) -> Q -> Prop :=
| no_more_terms : lower inputs outs later [] 0
| term_kept x factor others v :
    lower inputs outs later others v ->
    lower inputs outs later ((x, factor) :: others)
      ((factor * numbered (inputs ++ map (tally_at ρ) outs ++ later) x)%Z + v)
| resource_raised at_ t factor u others v :
    nth_error outs at_ = Some t -> factor < 0 -> upper t u -> lower inputs outs later others v ->
    lower inputs outs later (((length inputs + at_)%nat, factor) :: others) (factor * u + v).

End Upper.

Definition are_natural (b : norm_polynomial) := Forall (fun term => 0 <= fst term)%Q b.

(** A callee's precondition holds at the call. *)
Definition require p way before c := forall ρ, scene p way before ρ ->
  all_hold (numbered (inputs_of ρ c)) (requires (claims (callee c))).

Definition descend p way before c :=
  (level (claims (callee c)) < level (claims p))%nat \/
  level (claims (callee c)) = level (claims p) /\ forall ρ, scene p way before ρ ->
    exists u, passed_bound before ρ (inputs_of ρ c) (rank (claims (callee c))) u /\
      (0 <= bound_at (own_inputs ρ p) (rank (claims p)) - 1 - u)%Q.

Definition fact p way (e : linear) := forall ρ, scene p way (events way) ρ ->
  let inputs := own_inputs ρ p in
  exists u, lower (events way) ρ inputs (outputs way) (norms_of (claims p) inputs) (terms e) u /\
    (0 <= u + constant e)%Q.

Definition ceiling p way (top : ceiling_claim) := forall ρ, scene p way (events way) ρ ->
  exists at_ t u, output top = (arity (procedures p) + at_)%nat /\ nth_error (outputs way) at_ = Some t /\
    upper (events way) ρ t u /\
    (0 <= bound_at (own_inputs ρ p) (at_most_bound top)
          - refund_at (own_inputs ρ p ++ map (tally_at ρ) (outputs way)) top - u)%Q.

(** An exact result lies between any two limits that hold every older [Int]. *)
Definition stays_in_range p way before (o : arithmetic) :=
  exists e, exact_result o = Some e /\ forall ρ high, scene p way before ρ -> 2 ^ 32 <= high ->
    (forall x, (x < result o)%nat -> nth_error (variables way) x = Some Signed ->
       - high - 1 <= ρ x <= high) ->
    - high - 1 <= value_at ρ e <= high.

Definition is_well_formed p (top : ceiling_claim) :=
  are_natural (at_most_bound top) /\
  Forall (fun term => (0 <= snd term)%Q /\ nth_error (kinds (procedures p)) (fst term) = Some Natural)
    (refund top).

Record claims_pass : Prop := {
  natural_ranks p : are_natural (rank (claims p));
  natural_ceilings p : Forall (is_well_formed p) (ceilings (claims p));
  each_call p way before c after :
    In way (paths (procedures p)) -> events way = before ++ Call c :: after ->
    require p way before c /\ descend p way before c;
  each_operation p way before o after :
    In way (paths (procedures p)) -> events way = before ++ Arithmetic o :: after -> is_cited o ->
    if up_to_overflow then is_marked (place o) = true else stays_in_range p way before o;
  each_end p way :
    In way (paths (procedures p)) ->
    Forall (fact p way) (facts_at (claims p) (exit way)) /\ Forall (ceiling p way) (ceilings (claims p));
}.

End Obligations.
