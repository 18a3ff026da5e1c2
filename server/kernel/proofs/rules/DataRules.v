(** The rules of integers and data: [data_rules.rs] and [join.rs]. *)

From Bllp Require Export Rules.

(** The part of the first size that field [i] takes. *)
Definition part_of (fields : list field) (parts : nat -> nat) (i : nat) :=
  if is_recursive (nth i fields FieldInt) then parts i else 0.

Definition one_more_than (fields : list field) (parts : nat -> nat) :=
  1 + sum (length fields) (part_of fields parts).

Definition size_of (sizes : nat -> nat) (part : nat) (size : field_size) :=
  match size with Part => part | Size at_ => sizes at_ end.

Fixpoint rebind {T} (x : nat) (new : T) (bindings : list (nat * T)) :=
  match bindings with
  | [] => []
  | (y, old) :: older => if x =? y then (y, new) :: older else (y, old) :: rebind x new older
  end.

Inductive splitting := Each (part : nat) | Sum.

(** The sizes of the recursive fields at which an arm is checked, for a scrutinee of [size]. *)
Definition split (how : splitting) (size : nat) (fields : list field) (check : (nat -> nat) -> Prop) :=
  if existsb is_recursive fields then
    match how with
    | Each part => size <= part + 1 /\ check (fun _ => part)
    | Sum => forall parts, size = one_more_than fields parts -> check parts
    end
  else check (fun _ => 0).

Section DataRules.
Context `{Atoms} `{Program} `{Prices}.

Fixpoint field_type (sizes : list nat) (arguments : list data_type) (part : nat) (f : field) :=
  match f with
  | FieldInt => Int
  | FieldParameter at_ => nth at_ arguments Int
  | FieldMember d => Data d (part :: tl sizes) arguments []
  | FieldData d ss fs =>
      Data d (map (size_of (fun i => nth i sizes 0) part) ss)
        (map (field_type sizes arguments part) fs) []
  end.

Definition field_types sizes arguments (fields : list field) (parts : nat -> nat) :=
  map (fun i => field_type sizes arguments (part_of fields parts i) (nth i fields FieldInt))
    (seq 0 (length fields)).

Definition covers (D : data_type) (patterns : list pattern) :=
  (exists x, In (Any x) patterns) \/
  exists d sizes arguments joints, D = Data d sizes arguments joints /\
    forall c, c < length (constructors d) -> exists xs, In (Constructor d c xs) patterns.

(** An upper bound on the type, the uses and the weight of some branches. *)
Record join := Join { join_type : type; join_uses : nat -> nat -> option use; join_weight : nat }.

Definition export (j : join) : demand := fun x position => listed (join_uses j x position).

Definition uses_within (uses : list use) (limit : option use) :=
  match limit with
  | None => uses = []
  | Some u => exists n, gather uses (Use (first u) n) /\ n <= count u
  end.

Definition within (A : type) (d : demand) (w : nat) (j : join) :=
  subtype A (join_type j) /\ w <= join_weight j /\
  forall x position, uses_within (d x position) (join_uses j x position).

(** The kernel checks that the type grows and that no [first] moves. The rest are polynomials. *)
Definition join_below (j k : join) :=
  subtype (join_type j) (join_type k) /\ join_weight j <= join_weight k /\
  forall x position,
    match join_uses j x position, join_uses k x position with
    | Some u, Some v => first u = first v /\ count u <= count v
    | None, None => True
    | _, _ => False
    end.

(** Checks [inside] at the [exact] sizes of some [slots]. The join is a function of some [sums]
    of them, and outside it is taken at the bounds of those. *)
Inductive open (D : data_type) (inside : data_type -> join -> Prop) : join -> Prop :=
| opening (slots : list nat) (sums : list joint) (joined : list nat -> join) :
    Forall (satisfies D) sums ->
    grows join_below joined ->
    (forall exact,
       (forall at_ size, In at_ slots -> slot D at_ = Some size -> exact at_ <= size) ->
       inside (fold_left (fun E at_ => with_slot E at_ (exact at_)) slots D)
         (joined (map (fun j => weighted j exact) sums))) ->
    open D inside (joined (map bound sums)).

Variable J : judgement.

Definition branch Γ t (j : join) := exists A d w, J Γ t A d w /\ within A d w j.

Definition literal := forall Γ n, J Γ (Literal n) (Value Int) no_demand (price OnLiteral).

Definition operator := forall Γ o t u d e w v,
  J Γ t (Value Int) d w ->
  J Γ u (Value Int) e v ->
  J Γ (Operator o t u) (Value (if is_comparison o then Data 0 [] [] [] else Int)) (d ⊎ e)
    (w + v + price OnOperator).

Definition undefined := forall Γ A, J Γ Undefined A no_demand 0.

Definition tick := forall Γ t A d w, J Γ t A d w -> J Γ (Tick t) A d (w + price OnTick).

Definition let_strict := forall Γ x t u D B d e w v,
  J Γ t (Value D) d w ->
  J ((x, Strict D) :: Γ) u B e v ->
  J Γ (LetStrict x t u) B (d ⊎ e) (w + v + price OnMatch).

Inductive all_have Γ : list term -> list data_type -> demand -> nat -> Prop :=
| no_field : all_have Γ [] [] no_demand 0
| one_more_field t ts D Ds d e w v :
    has J Γ t (Value D) d w -> all_have Γ ts Ds e v -> all_have Γ (t :: ts) (D :: Ds) (d ⊎ e) (w + v).

Definition construct := forall Γ data c ts sizes arguments fields parts d w,
  nth_error (constructors data) c = Some fields ->
  (existsb is_recursive fields = true -> one_more_than fields parts <= nth 0 sizes 0) ->
  all_have Γ ts (field_types sizes arguments fields parts) d w ->
  J Γ (Construct data c ts) (Value (Data data sizes arguments [])) d
    (w + price (OnConstructor (length ts))).

Inductive arm Γ (how : splitting) (j : join) : data_type -> pattern * term -> Prop :=
| any_arm D x t : branch ((x, Strict D) :: Γ) t j -> arm Γ how j D (Any x, t)
| constructor_arm data sizes arguments joints c fields xs t :
    nth_error (constructors data) c = Some fields ->
    split how (nth 0 sizes 0) fields (fun parts =>
      branch (bind_all Strict xs (field_types sizes arguments fields parts) Γ) t j) ->
    arm Γ how j (Data data sizes arguments joints) (Constructor data c xs, t).

(** Naming the scrutinee's size forgets its joints. *)
Definition arms Γ (cases : list (pattern * term)) (D : data_type) (j : join) :=
  exists how E, (E = D \/ exists size, slot D 0 = Some size /\ E = with_slot D 0 size) /\
    covers E (map fst cases) /\ Forall (arm Γ how j E) cases.

(** Under an opening, the join of the arms is one more branch. *)
Definition match_ := forall Γ t cases D d w j,
  J Γ t (Value D) d w ->
  arms Γ cases D j \/
  open D (fun E outer => exists inner, arms Γ cases E inner /\
            within (join_type inner) (export inner) (join_weight inner) outer) j ->
  J Γ (Match t cases) (join_type j) (d ⊎ export j) (w + join_weight j + price OnMatch).

Definition open_variable := forall Γ x t D j,
  lookup x Γ = Some (Strict D) ->
  open D (fun E => branch (rebind x (Strict E) Γ) t) j ->
  J Γ t (join_type j) (export j) (join_weight j).

End DataRules.
