(** The rules of the pure calculus: [rules.rs]. Each says that a judgement is closed under it. *)

From Bllp Require Export Machine Substitution Demands.

(** A label of 0 takes no index of the whole, yet data can still return there. *)
Definition serves_empty_use (r : nat) (part : nat -> list nat) (s : nat) (whole : nat -> list nat) :=
  r = 0 -> exists k, is_round k s /\ below (part 0) (whole k).

Section Rules.
Context `{Atoms} `{Program} `{Prices}.

Inductive binding :=
| Argument (entries : nat -> type)
| Strict (D : data_type)
| Continuation (A : type).

Definition context := list (nat * binding).

(** [J Γ t A d w]: in [Γ], the term [t] has type [A], demand [d] and weight [w]. *)
Definition judgement := context -> term -> type -> demand -> nat -> Prop.

(** The types and weights that a call may assume, at each choice of a scheme's sizes. *)
Definition signatures := nat -> type -> nat -> Prop.

(** [takes part whole uses]: the use of each position of the [whole] that the [part] makes. *)
Inductive takes : type -> type -> list use -> Prop :=
| takes_forall A B uses : (forall X, takes (A X) (B X) uses) -> takes (ForAll A) (ForAll B) uses
| takes_data_forall A B uses :
    (forall X, takes (A X) (B X) uses) -> takes (ForAllData A) (ForAllData B) uses
| takes_arrow p q A A' B B' start uses :
    (forall i, i < p -> subtype (A' (index start i)) (A i)) -> takes B B' uses ->
    takes (Arrow p A B) (Arrow q A' B') (Use start p :: uses)
| takes_data D E : data_subtype D E -> takes (Value D) (Value E) []
| takes_atom X r s p q start :
    (forall j, j < r -> below (p j) (q (index start j))) ->
    serves_empty_use r p s q ->
    takes (Atom X r p) (Atom X s q) [Use start r]
| takes_bot : takes Bot Bot [].

(** The uses at each position fit in the count that the type has there. *)
Fixpoint discharge_spine (A : type) (uses : nat -> list use) : Prop :=
  match A with
  | Bot | Value _ => True
  | Atom _ r sizes => discharge (uses 0) r sizes
  | Arrow p A B => discharge (uses 0) p A /\ discharge_spine B (fun position => uses (S position))
  | ForAll A => forall X, discharge_spine (A X) uses
  | ForAllData A => forall X, discharge_spine (A X) uses
  end.

Variable J : judgement.

(** A premise may be a subtype of what its rule asks for. *)
Definition has Γ t B d w := exists A, J Γ t A d w /\ subtype A B.

Definition var := forall Γ x,
  (forall A at_, lookup x Γ = Some (Argument A) ->
     J Γ (Var x) (A (index at_ 0)) (uses_of x [Use at_ 1]) (price OnVariable)) /\
  (forall D, lookup x Γ = Some (Strict D) -> J Γ (Var x) (Value D) no_demand (price OnVariable)).

Definition abs := forall Γ x t p A B d w,
  has ((x, Argument A) :: Γ) t B d w ->
  discharge (d x 0) p A ->
  J Γ (Lambda x t) (Arrow p A B) (without x d) (w + price OnLambda).

Definition app := forall Γ t u p A B d w each v all,
  J Γ t (Arrow p A B) d w ->
  (forall i, i < p -> has Γ u (A i) (each i) (v i)) ->
  repeated p each all ->
  J Γ (App t u) B (d ⊎ all) (w + sum p v + price OnApplication).

Definition name := forall Γ a t part whole uses d w,
  lookup a Γ = Some (Continuation whole) ->
  J Γ t part d w ->
  takes part whole uses ->
  J Γ (Name a t) Bot (d ⊎ uses_of a uses) (w + price OnName).

Definition mu := forall Γ a t A d w,
  J ((a, Continuation A) :: Γ) t Bot d w ->
  discharge_spine A (d a) ->
  J Γ (Mu a t) A (without a d) (w + price OnMu).

(** An assumed name may have any type at all. *)
Definition global (declared : signatures) := forall Γ f B,
  (forall A w, declared f A w -> instance A B -> J Γ (Global f) B no_demand (w + price OnCall)) /\
  (body f = None -> J Γ (Global f) B no_demand 0).

Definition assumed_name := forall Γ t A d w,
  J Γ t A d w ->
  J Γ (AssumedName t) Bot d (w + price OnName).

Definition generalize := forall Γ t d w,
  (forall A, (forall X, J Γ t (A X) d w) -> J Γ t (ForAll A) d w) /\
  (forall A, (forall X, J Γ t (A X) d w) -> J Γ t (ForAllData A) d w).

Definition instantiate := forall Γ t A B d w,
  J Γ t A d w -> put A B -> J Γ t B d w.

Definition subsume := forall Γ t A B d w,
  J Γ t A d w -> subtype A B -> J Γ t B d w.

End Rules.
