(* No passing: two robots in a cage keep their order in every band, so neither is first at a door. *)
Require Export Bands.

Section Passing.
Context {s : scene'} (c : cage s) (bands : list (band * bool)).
Definition lead (b : band * bool) p q := way (snd b) * (rank (fst b) q - rank (fst b) p).
Definition lead' (b : band * bool) p q := (way (snd b) * (rank' (fst b) q - rank' (fst b) p))%num.
Lemma lead_ok b p q : val (lead' b p q) = lead b p q.
Proof. unfold lead, lead'. values. now rewrite !rank_ok. Qed.
Definition ordered p q := forall b, In b bands -> 0 < lead b p q.

(* A centre can touch the cage only at a vertex of depth 0, and the order bars those to both robots. *)
Definition shut door := some (fun b => last_at c (fst b) (snd b) door) bands &&&
  some (fun b => last_at c (fst b) (negb (snd b)) door) bands.
Definition tight := all_bars c (fun a b m n => (zero <=' m) &&& (zero <=' n) &&& (zero <' m + n) &&&
  ((zero <' m) ||| shut a) &&& ((zero <' n) ||| shut b)).
Hypothesis (Narrow : forall b, In b bands -> narrow c (fst b) = true) (Tight : tight = true).

Lemma at_door p : room c p -> on (outline c) p -> exists door : point', p = door /\ shut door = true.
Proof.
  intros P O. destruct (all_bars_ok c _ _ _ Tight P O) as (a & b & m & n & u & F & U & E & D).
  rewrite distance_self in D. apply both in F as [[F A]%both B]. facts.
  apply either in A as [A|A], B as [B|B]; facts.
  all: assert (u = 0 /\ m <= 0 \/ u = 1 /\ n <= 0) as [[-> ?]|[-> ?]] by
    (destruct (Rle_dec m 0), (Rle_dec n 0); [lra|left|right|exfalso; destruct (Rle_dec u (/ 2))]; nra).
  all: try lra; first [exists a; split; [rewrite E; points|easy]|exists b; split; [rewrite E; points|easy]].
Qed.
Lemma off_cage p q : room c p -> room c q -> ordered p q -> ~ on (outline c) p /\ ~ on (outline c) q.
Proof.
  intros P Q O. split; intros (door & -> & [A B]%both)%at_door; try easy.
  - apply some_ok in A as (b & I & L). pose proof (last_at_ok c _ _ _ _ L (Narrow b I) Q).
    specialize (O b I). unfold lead in O. lra.
  - apply some_ok in B as (b & I & L). pose proof (last_at_ok c _ _ _ _ L (Narrow b I) P) as K.
    specialize (O b I). unfold lead in O. destruct (snd b); cbn [way negb] in *; values; lra.
Qed.

Lemma order_near f g t : steady f t -> steady g t -> room c (f t) -> room c (g t) ->
  2 * radius s <= distance (f t) (g t) -> near t (fun x => ordered (f x) (g x) <-> ordered (f t) (g t)).
Proof.
  intros F G P Q D.
  apply near_with with (fun x => forall b, In b bands -> 0 < lead b (f x) (g x) <-> 0 < lead b (f t) (g t)).
  2: { apply near_all. intros x H. split; intros O b I; apply (H b I), O, I. }
  apply near_list. intros b N%Narrow. pose proof (rank_differs c _ _ _ N P Q D).
  pose proof (rank_continuous c _ _ _ N P F) as A. pose proof (rank_continuous c _ _ _ N Q G) as B.
  apply (near_with _ _ _ (near_less _ _ t A B)), (near_with _ _ _ (near_less _ _ t B A)), near_all.
  intros x. unfold lead. destruct (snd b); cbn [way]; values; lra.
Qed.

Definition trapped p q := winding (outline c) p <> 0%Z /\ winding (outline c) q <> 0%Z /\ ordered p q.
Lemma trapped_kept f g : (forall t, steady f t /\ steady g t /\ clear_by s (radius s) (f t) /\
    clear_by s (radius s) (g t) /\ 2 * radius s <= distance (f t) (g t)) ->
  forall a b, trapped (f a) (g a) -> trapped (f b) (g b).
Proof.
  intros H. apply (connected (fun t => trapped (f t) (g t))). intros t. destruct (H t) as (F & G & A & B & D).
  assert (W : forall h, steady h t -> ~ on (outline c) (h t) ->
    near t (fun x => winding (outline c) (h x) = winding (outline c) (h t))).
  { intros h S O. apply winding_near; [apply outline_closed|easy|now apply not_on]. }
  unfold trapped. destruct (Classical_Prop.classic (caged (outline c) (f t))) as [P|P].
  2: { unfold caged in P. apply (near_with _ _ _ (W f F ltac:(tauto))), near_all. intros x ->. tauto. }
  destruct (Classical_Prop.classic (caged (outline c) (g t))) as [Q|Q].
  2: { unfold caged in Q. apply (near_with _ _ _ (W g G ltac:(tauto))), near_all. intros x ->. tauto. }
  apply (near_with _ _ _ (order_near f g t F G (conj A P) (conj B Q) D)).
  destruct (Classical_Prop.classic (ordered (f t) (g t))) as [O|O]; [|apply near_all; tauto].
  destruct (off_cage _ _ (conj A P) (conj B Q) O) as [M N].
  apply (near_with _ _ _ (W f F M)), (near_with _ _ _ (W g G N)), near_all. intros x -> ->. tauto.
Qed.
End Passing.

(* The robots start inside and in order, and no two targets that they may take are so. *)
Definition passing_check s i j ring bands := let c := cage_of s ring in
  let p := start' s i in let q := start' s j in
  let bands := map (fun b => (b, rank' b p <' rank' b q)) bands in
  let inner p := differ (winding' (outline c) p) (Some 0%Z) in
  let ends i := filter
    (fun k => match winding' (outline c) (target' s k) with Some 0%Z => false | _ => true end)
    (if labeled' s then [i] else seq 0 (length (targets' s))) in
  let second := ends j in
  Nat.ltb i (count s) &&& Nat.ltb j (count s) &&& negb (Nat.eqb i j) &&& inner p &&& inner q &&&
  every (fun b => zero <' lead' b p q) bands &&&
  every (fun k => every (fun l =>
    Nat.eqb k l ||| some (fun b => lead' b (target' s k) (target' s l) <=' zero) bands) second) (ends i) &&&
  every (fun b => narrow c (fst b)) bands &&& tight c bands.

Theorem passing_sound (s : scene') i j ring bands : passing_check s i j ring bands = true -> unsolvable s.
Proof.
  unfold passing_check. generalize (cage_of s ring). intros c. cbv zeta. generalize (map (fun b =>
    (b, rank' b (start' s i) <' rank' b (start' s j))) bands). clear. intros bands.
  intros [[[[[[[[I J]%both N]%both P]%both Q]%both O]%both E]%both W]%both T]%both m goal S.
  apply Nat.ltb_lt, robot_ok in I, J. apply negb_true_iff, Nat.eqb_neq in N.
  destruct (S i I) as (_ & _ & A & _ & (a & A') & GA & LA & CA & D), (D j J N) as [G Apart],
    (S j J) as (_ & _ & B & _ & (b & B') & GB & LB & CB & _).
  assert (K : trapped c bands (m i (Rmax a b)) (m j (Rmax a b))).
  { apply (trapped_kept c bands (every_ok _ _ W) T) with 0; [eauto 8 using solves_steady|].
    rewrite A, B, !start_ok. repeat split.
    1,2: eapply differ_ok; [|apply winding_ok|now apply agrees_now]; assumption.
    intros x L%(every_ok _ _ O)%lt_ok. now rewrite lead_ok in L. }
  rewrite (A' _ (Rmax_l _ _)), (B' _ (Rmax_r _ _)), !target_ok in K. destruct K as (U & V & K).
  cbn [real_scene targets labeled] in GA, GB, LA, LB. rewrite map_length in GA, GB.
  apply every_ok with (x := goal i) in E; [apply every_ok with (x := goal j) in E|].
  - apply either in E as [E%Nat.eqb_eq|(x & L%K & M%le_ok)%some_ok]; [easy|].
    rewrite lead_ok in M. values. lra.
  - apply filter_In. split; [destruct (labeled' s); [left; symmetry; auto|apply in_seq; lia]|].
    destruct (winding' _ (target' s _)) as [[]|] eqn:Z; try easy. apply winding_ok in Z. congruence.
  - apply filter_In. split; [destruct (labeled' s); [left; symmetry; auto|apply in_seq; lia]|].
    destruct (winding' _ (target' s (goal i))) as [[]|] eqn:Z; try easy. apply winding_ok in Z. congruence.
Qed.
