(* Whether a combination of polynomial inequalities holds all over [0, 1].

   An inequality is proved on an interval by the signs of its Bernstein coefficients. Otherwise the
   interval is cut, at a place that no proof depends on. *)
Require Export Numbers.

Definition poly := list num.
Fixpoint eval (p : poly) u := match p with [] => 0 | c :: p => c + u * eval p u end.
Fixpoint padd (p q : poly) : poly := match p, q with
  | [], _ => q | _, [] => p | a :: p, b :: q => (a + b)%num :: padd p q end.
Definition pscale k : poly -> poly := map (num_mul k).
Definition popp : poly -> poly := map num_opp.
Fixpoint pmul (p q : poly) : poly := match p with
  | [] => [] | [a] => pscale a q | a :: p => padd (pscale a q) (zero :: pmul p q) end.
Fixpoint porder (p q : poly) := match p, q with
  | [], [] => Eq | [], _ => Lt | _, [] => Gt
  | a :: p, b :: q => match sign (a - b) with Some Eq => porder p q | Some Gt => Gt | _ => Lt end end.
Definition polynomials := Ring poly (every zero') popp padd pmul porder.

Lemma padd_ok u p : forall q, eval (padd p q) u = eval p u + eval q u.
Proof. induction p; destruct q; simpl; rewrite ?IHp; ring. Qed.
Lemma pscale_ok u k p : eval (pscale k p) u = k * eval p u.
Proof. induction p; simpl; rewrite ?IHp; ring. Qed.
Lemma popp_ok u p : eval (popp p) u = - eval p u.
Proof. induction p; simpl; rewrite ?IHp; ring. Qed.
Lemma pmul_ok u p q : eval (pmul p q) u = eval p u * eval q u.
Proof.
  induction p as [|a [|b p] IH]; [simpl; ring|simpl; rewrite pscale_ok; ring|].
  change (pmul _ q) with (padd (pscale a q) (zero :: pmul (b :: p) q)).
  rewrite padd_ok, pscale_ok. cbn [eval] in *. rewrite IH. values. ring.
Qed.
Lemma pzero_ok u p : every zero' p = true -> eval p u = 0.
Proof. induction p; simpl; [easy|]. intros [A%zero_ok B]%both. rewrite A, IHp by easy. ring. Qed.
Lemma polynomials_ok u : models polynomials (fun p => eval p u).
Proof.
  repeat split; cbn [polynomials is_zero opposite sum prod ordered];
    auto using padd_ok, popp_ok, pmul_ok, pzero_ok.
  induction a as [|a p IH]; intros [|b q]; try easy. cbn [porder eval].
  destruct sign as [[]|] eqn:E; try easy. apply sign_ok in E. simpl in E. intros ->%IH. lra.
Qed.

(* With t = (a + b x) / (1 + x), these are (1 + x)^n p(t) and (1 + x)^n, as polynomials in x. *)
Fixpoint spread (a b : num) (p : poly) : poly * poly := match p with
  | [] => ([], [one]) | [c] => ([c], [one])
  | c :: p => let (n, d) := spread a b p in
      let d := padd d (zero :: d) in (padd (pscale c d) (pmul [a; b] n), d) end.
Lemma spread_ok (a b : num) x t p : 0 <= x -> t * (1 + x) = a + b * x ->
  0 < eval (snd (spread a b p)) x /\ eval (fst (spread a b p)) x = eval (snd (spread a b p)) x * eval p t.
Proof.
  intros P T. induction p as [|c [|c' p] IH]; try (simpl; lra).
  change (spread a b (c :: c' :: p)) with (let (n, d) := spread a b (c' :: p) in
    let d := padd d (zero :: d) in (padd (pscale c d) (pmul [a; b] n), d)).
  destruct (spread a b (c' :: p)) as [n d]. cbn [fst snd] in *. destruct IH as [D N].
  rewrite !padd_ok, pscale_ok, pmul_ok, padd_ok, N. cbn [eval]. values. split; [nra|].
  replace (val a) with (t * (1 + x) - b * x) by lra. ring.
Qed.
Lemma coefficients p x : 0 <= x -> every nonneg' p = true -> 0 <= hd zero p <= eval p x.
Proof.
  intros P. induction p; simpl; [lra|]. intros [A%nonneg_ok B%IHp]%both. nra.
Qed.
Fixpoint at' (p : poly) (t : num) := match p with
  [] => zero | [c] => c | c :: p => (c + t * at' p t)%num end.
Lemma at_ok p t : val (at' p t) = eval p t.
Proof. induction p as [|a [|] IH]; cbn [at' eval] in *; values; try rewrite IH; ring. Qed.

Definition above (strict : bool) x := if strict then 0 < x else 0 <= x.
Inductive formula := Yes | No | Atom (strict : bool) (p : poly) | And (f g : formula) | Or (f g : formula).
Fixpoint true_at f u := match f with
  | Yes => True | No => False | Atom s p => above s (eval p u)
  | And f g => true_at f u /\ true_at g u | Or f g => true_at f u \/ true_at g u end.

Definition settle (a b : num) s p :=
  let n := fst (spread a b p) in let test := if s : bool then positive' else nonneg' in
  if some plainly n &&& some plainly (popp n) then Atom s p
  else if every nonneg' n &&& test (hd zero n) &&& test (at' p b) then Yes
  else if every nonneg' (popp n) then No else Atom s p.
Lemma settle_ok (a b : num) s p u : a <= u <= b -> true_at (settle a b s p) u -> above s (eval p u).
Proof.
  intros U. unfold settle. destruct (some _ _ &&& _); [easy|].
  destruct (every _ _ &&& _ &&& _) eqn:E; [intros _|clear E; now destruct every].
  apply both in E as [[N H]%both B]. destruct (Req_dec u b) as [->|].
  { rewrite <- at_ok. destruct s; [now apply positive_ok|now apply nonneg_ok]. }
  assert (P : 0 <= (u - a) / (b - u)) by (apply Rle_mult_inv_pos; lra).
  destruct (spread_ok a b _ u p P) as [D E]; [field; lra|]. pose proof (coefficients _ _ P N).
  destruct s; [apply positive_ok in H|]; simpl; nra.
Qed.

(* The formula without what is settled on [a, b]. *)
Fixpoint prune a b f := match f with
  | Atom s p => settle a b s p
  | And f g => match prune a b f with No => No | Yes => prune a b g
      | f => match prune a b g with No => No | Yes => f | g => And f g end end
  | Or f g => match prune a b f with Yes => Yes | No => prune a b g
      | f => match prune a b g with Yes => Yes | No => f | g => Or f g end end
  | f => f end.
Lemma prune_ok (a b : num) u f : a <= u <= b -> true_at (prune a b f) u -> true_at f u.
Proof.
  intros U. induction f; cbn [prune]; try easy; [now apply settle_ok|..];
    destruct (prune a b f1), (prune a b f2); cbn [true_at] in *; tauto.
Qed.

(* No cut proves an inequality that touches zero at an unknown place. So a square factor is guessed
   by Euclid's algorithm, on coefficients from the highest down, and is checked and divided out. *)
Fixpoint strip (p : poly) := match p with c :: r => if zero' c then strip r else p | [] => [] end.
Fixpoint steps n (p d : poly) : poly * poly := match n, p with
  | S n, c :: r => let (q, r) := steps n (padd r (pscale (- c) d)) d in (c :: q, r)
  | _, _ => ([], strip p) end.
Definition monic (p : poly) := match p with [] => [] | c :: r => pscale (one / c) r end.
Definition divide p d := steps (length p - length d) p d.
Fixpoint gcd n p q := match n, q with
  | S n, _ :: _ => let d := monic q in gcd n (one :: d) (snd (divide p d)) | _, _ => p end.
Fixpoint slope (p : poly) : poly := match p with
  | [] | [_] => [] | c :: r => (#(Z.of_nat (length r)) * c)%num :: slope r end.
Fixpoint half n p := match n, p with
  | S n, _ :: _ :: _ => let g := gcd (length p) p (slope p) in fst (divide g (monic (half n g)))
  | _, _ => [one] end.
Definition deflate p := let top := strip (rev p) in let g := half (length p) top in
  let r := rev (fst (divide top (monic (pmul g g)))) in
  if every zero' (padd p (popp (pmul (pmul (rev g) (rev g)) r))) then r else p.
Fixpoint deflated f := match f with
  | Atom false p => Atom false (deflate p)
  | And f g => And (deflated f) (deflated g) | Or f g => Or (deflated f) (deflated g) | f => f end.
Lemma deflated_ok f u : true_at (deflated f) u -> true_at f u.
Proof.
  induction f as [| |[] p| |]; cbn [deflated true_at above]; try tauto. unfold deflate.
  destruct every eqn:E; [|easy]. apply (pzero_ok u) in E. revert E.
  rewrite padd_ok, popp_ok, !pmul_ok. generalize (eval (rev (half (length p) (strip (rev p)))) u).
  intros g. pose proof (Rle_0_sqr g). unfold Rsqr in *. nra.
Qed.

Fixpoint places (roots : bool) f : list num := match f with
  | Atom _ [c; b] => [- c / b]
  | Atom _ [c; b; a] => let m := - b / (two * a) in
      m :: if roots then let w := sqrt' (m * m - c / a) in [m - w; m + w] else []
  | And f g | Or f g => places roots f ++ places roots g
  | _ => [] end%num.
Fixpoint search n (depth : nat) (a b : num) f := match n, prune a b f with
  | _, Yes => true
  | O, _ | _, No => false
  | S n, f => let f := if Nat.eqb depth 12 then deflated f else f in
      let m := match find (fun m => plainly (m - a) &&& plainly (b - m)) (places (Nat.leb 12 depth) f)
        with Some m => m | None => (a + b) / two end%num in
      every (fun t => match prune t t f with No => false | _ => true end)
        (m :: if Nat.eqb depth 2 then [a; b] else []) &&&
      search n (S depth) a m f &&& search n (S depth) m b f end.
Definition always := search 600 0 zero one.

Lemma search_ok n : forall depth (a b : num) f u, search n depth a b f = true -> a <= u <= b -> true_at f u.
Proof.
  induction n as [|n IH]; intros depth a b f u H U; apply (prune_ok a b _ _ U); cbn [search] in H;
    destruct (prune a b f) eqn:E; try easy; rewrite <- E in *; clear E.
  all: revert H; set (g := if Nat.eqb depth 12 then _ else _);
    set (m := match find _ _ with Some m => m | None => _ end); intros [[_ L]%both R]%both.
  all: assert (G : true_at g u) by
    (destruct (Rle_dec u m); [apply (IH _ _ _ _ _ L)|apply (IH _ _ _ _ _ R)]; lra).
  all: clear - G; unfold g in G; destruct Nat.eqb; auto using deflated_ok.
Qed.
Lemma always_ok f u : always f = true -> 0 <= u <= 1 -> true_at f u.
Proof. apply (search_ok 600 0 zero one). Qed.
Global Opaque always levels.
